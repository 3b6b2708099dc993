/* Soft studio light that turns with the camera. A gamma of 2 stands in for sRGB. */
#pragma once

#include "body/attachment/material.h"
#include "core/base/vector.h"

/* Towards the one lamp that casts shadows, with Y up and Z towards the eye. */
#define LIGHT_KEY ((Vec3){-0.45F, 0.5F, 0.74F})

typedef struct {
    Vec3 normal;
    float colour[3]; /* in linear light */
    Finish finish;
    float scatter;  /* the variance of the normal over the pixel, which dulls the highlights */
    float openness; /* from 0 to 1: how much of the room it sees */
    float lit;      /* from 0 to 1: how much of the key lamp it sees */
} LitPoint;

/* The linear light that goes to the eye. */
void light_point(const LitPoint *point, float rgb[3]);

/* From linear light, multiplied by its alpha, over a background, to bytes with straight alpha. */
void light_develop(const float sum[4], const uint8_t background[4], uint8_t bytes[4]);

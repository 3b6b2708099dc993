/* A square texture at every size down to one pixel, so that a small picture does not sparkle. */
#pragma once

#include "bake/image/image.h"

enum { MIPMAP_MOST_LEVELS = 12 };

typedef struct {
    const Image *levels[MIPMAP_MOST_LEVELS];
    int count;
} Mipmap;

/* Borrows the image, which has at least four channels and a power of two as its side. */
const Mipmap *mipmap_new(Arena *arena, const Image *image);

/* The level with about one texel for each pixel, given how much of the texture a pixel covers. */
const Image *mipmap_level(const Mipmap *mipmap, float area_per_pixel);

/* Bilinear; 0 to 1. V runs upwards, and the texture repeats. */
void mipmap_sample(const Image *level, float u, float v, float rgba[4]);

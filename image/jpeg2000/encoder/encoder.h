/* The codestream that viewers fetch: one tile, five components, the coarsest data first. */
#pragma once

#include "core/base/cpu.h"
#include "core/base/error.h"
#include "core/base/pool.h"
#include "image/image.h"

enum {
    ENCODER_LOSSLESS = 0,
    ENCODER_LEAST_QUALITY = 30,
    ENCODER_DEFAULT_QUALITY = 45,
    ENCODER_MOST_QUALITY = 55,
};

typedef struct {
    int quality; /* the PSNR in decibels that every channel is to reach, or ENCODER_LOSSLESS */
} EncoderSettings;

/* A number of decibels, or "lossless". */
bool encoder_parse_quality(const char *text, EncoderSettings *settings, Error *err);

/* Appends everything but the pixels that decides the encoder's output. */
void encoder_describe(Buffer *out, EncoderSettings settings);

/*
 * The image is IMAGE_RGBAM and square, with a power of two from 64 to 2048 as its side. The bytes
 * depend neither on `cpu` nor on the pool, which may be NULL.
 */
bool encoder_encode(Buffer *out, const Image *image, EncoderSettings settings, CpuLevel cpu,
                    Pool *pool, Error *err);

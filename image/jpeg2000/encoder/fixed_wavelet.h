/* The wavelet's two finest levels, which hold 15 in 16 of the coefficients, in 16-bit integers. */
#pragma once

#include "image/jpeg2000/encoder/fixed_kernels.h"
#include "image/jpeg2000/encoder/tile.h"
#include "image/jpeg2000/encoder/wavelet_source.h"

enum {
    FIXED_LEVELS = 2,
    FIXED_LEAST_SIZE = BLOCK_SIZE << FIXED_LEVELS, /* so that those levels have whole blocks */
    FIXED_MOST_QUALITY = 45, /* above it, the rounding shows in the first request for a image */
};

typedef struct {
    float *rows;
    size_t pitch;
} FloatRows;

/* How many samples of memory it needs, for a picture of that size. */
size_t fixed_wavelet_sample_count(int size);

/* Fills those levels' bands, which are described already, and the next level's input. */
void fixed_wavelet_transform(Component *component, const WaveletSource *source, int16_t *memory,
                             FloatRows next, const FixedKernels *kernels);

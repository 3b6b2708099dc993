/* The irreversible 9/7 wavelet: from planes of pixels to one component's bands. */
#pragma once

#include "bake/encode/kernels.h"
#include "bake/encode/tile.h"

typedef struct {
    int size, levels;
    const uint8_t *planes[3];
    const float *weights; /* as for FloatKernels.mix */
    bool is_fixed;        /* the finest levels are kept in 16 bits; for FIXED_LEAST_SIZE or more */
} WaveletSource;

/* The caller frees component->memory. */
void wavelet_transform(Component *component, WaveletSource source, const EncoderKernels *kernels);

/* The same, without the work, for planes that are each of one value. */
void wavelet_of_constant(Component *component, WaveletSource source, const EncoderKernels *kernels);

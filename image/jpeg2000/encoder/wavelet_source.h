/* The pixels that one component is made of. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    int size, levels;
    const uint8_t *planes[3];
    const float *weights; /* as for FloatKernels.mix */
    bool is_fixed;        /* the finest levels are kept in 16 bits; for FIXED_LEAST_SIZE or more */
} WaveletSource;

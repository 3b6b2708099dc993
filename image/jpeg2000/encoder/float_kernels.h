/*
 * The encoder's loops over rows of floats. float_kernels.c is the definition; the version under
 * x86/ does the same operations in the same order, and so gives the same bytes. All take any count.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "image/jpeg2000/encoder/decisions.h"
#include "image/jpeg2000/transforms.h"

enum { LOSS_LANES = 8 };

/* Sums of squares. Element i of a row is added to lane i % LOSS_LANES. */
typedef struct {
    float lanes[LOSS_LANES];
} Loss;

typedef struct {
    /* out = three planes times the first three weights, plus the fourth */
    void (*mix)(float *out, const uint8_t *const planes[3], const float weights[4], size_t count);
    void (*split)(float *even, float *odd, const float *source, size_t pairs);
    /* row += factor * (a + b) */
    void (*lift)(float *row, const float *a, const float *b, float factor, size_t count);

    /* Raises peaks[n] to the largest magnitude in the row's n-th run of `width`. */
    void (*peak)(float *peaks, const float *row, size_t width, size_t runs);

    /* Adds what quantising would lose, in steps squared; `scale` is 1 / step. */
    void (*loss)(Loss *sum, const float *row, float scale, size_t count);
    /* The same for rows of Y, Cb and Cr, as it shows in red, green and blue. */
    void (*colour_loss)(Loss sums[3], const float *const rows[3], float scale, size_t count);

    /* Magnitudes, with QUANTISED_NEGATIVE for the sign. Returns all magnitudes ORed together. */
    unsigned (*quantise)(uint16_t *out, const float *row, float scale, size_t count);
} FloatKernels;

extern const FloatKernels float_kernels_plain, float_kernels_avx2;

/*
 * The compositor's pixel loops. kernels.c is the definition; the versions under x86/ give the
 * same bytes.
 *
 * A byte stands for 0..1, and products are rounded to nearest. Unless stated, `count` is a
 * multiple of KERNEL_WIDTH and an output may be the same array as an input.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "core/base/cpu.h"

enum { KERNEL_WIDTH = 32, TAP_GROUP = 8 };

typedef struct {
    uint8_t low, high;
} Range;

/*
 * Where each pixel of a widened row comes from. Pixel x is made from the two source pixels at
 * bases[x / TAP_GROUP] + offsets[2x and 2x + 1], offsets being below 16, with weights that add
 * up to 256.
 */
typedef struct {
    uint32_t *bases;
    uint8_t *offsets, *weights;
} Taps;

typedef struct {
    void (*add)(uint8_t *frame, const uint8_t *source, size_t count); /* saturating */
    void (*multiply)(uint8_t *frame, const uint8_t *source, size_t count);
    void (*scale)(uint8_t *out, const uint8_t *source, uint8_t factor, size_t count);

    /* frame = source * tint * weight + frame * (1 - weight), rounding each of the three products */
    void (*blend)(uint8_t *frame, const uint8_t *source, uint8_t tint, const uint8_t *weights,
                  size_t count);

    /* out = weight where alpha >= least, else 0 */
    void (*gate)(uint8_t *out, const uint8_t *weights, const uint8_t *alpha, uint8_t least,
                 size_t count);

    /* mask = mask * (coverage + 1) >> 8 */
    void (*mask)(uint8_t *mask, const uint8_t *coverage, size_t count);

    /* out = above * (256 - weight) + below * weight, over 256; weight is at least 1 */
    void (*mix)(uint8_t *out, const uint8_t *above, const uint8_t *below, uint8_t weight,
                size_t count);

    /* May read 16 bytes past the end of the source row. */
    void (*widen)(uint8_t *out, const uint8_t *source, const Taps *taps, size_t count);

    /* These three take any count but 0. */
    Range (*range)(const uint8_t *source, size_t count);
    void (*look_up)(uint8_t *out, const uint8_t *source, const uint8_t table[256], size_t count);
    /* Averages 2 x 2 pixels into each of `count`. */
    void (*halve)(uint8_t *out, const uint8_t *above, const uint8_t *below, size_t count);
} Kernels;

const Kernels *kernels_for(CpuLevel level);

extern const Kernels kernels_plain, kernels_avx2;

/*
 * The encoder's loops over 16-bit samples. fixed_kernels.c is the definition, and the version under
 * x86/ gives the same numbers. Every width is a multiple of BLOCK_SIZE, and a square's side is at
 * most 1024.
 */
#pragma once

#include "image/jpeg2000/encoder/decisions.h"
#include "image/jpeg2000/encoder/square.h"
#include "image/jpeg2000/transforms.h"

/*
 * What a grey level is worth in each of the two levels. The worst picture makes a sum of 31,550 in
 * the first and 32,050 in the second, so none overflows.
 */
enum { FIXED_FIRST_SCALE = 28, FIXED_SECOND_SCALE = 16 };

/* A factor between -1 and 1. */
#define FIXED_FACTOR(x) ((int16_t)((x)*32768 + ((x) < 0 ? -0.5 : 0.5)))

/* The first lifting factor is beyond that, and the second step's sum is halved so that it fits. */
#define FIXED_ALPHA_PLUS_ONE FIXED_FACTOR(LIFT_ALPHA + 1)
#define FIXED_TWICE_BETA FIXED_FACTOR(2 * LIFT_BETA)
#define FIXED_GAMMA FIXED_FACTOR(LIFT_GAMMA)
#define FIXED_DELTA FIXED_FACTOR(LIFT_DELTA)
#define FIXED_RESCALE FIXED_FACTOR((double)FIXED_SECOND_SCALE / FIXED_FIRST_SCALE)

/* A sample is `green` times (G - 128), and the factors times (R - G) and (B - G) shifted up. */
typedef struct {
    int16_t red, green, blue;
} FixedMix;

enum { FIXED_MIX_SHIFT = 5 };

/* A residual is what quantising loses, in so many parts of a step. */
enum { RESIDUAL_BITS = 10 };

/* Sums of products of the residuals of Y, Cb and Cr. */
typedef struct {
    int64_t y_y, cb_cb, cr_cr, y_cb, y_cr, cb_cr;
} Moments;

enum { LIFTED_ROWS = LIFT_COUNT + 2 };

typedef struct {
    /* These two fill a row with its even samples and then its odd ones. */
    void (*mix)(int16_t *row, const uint8_t *const planes[3], FixedMix mix, size_t half);
    void (*rescale)(int16_t *row, const int16_t *finer, size_t half);

    /* All four steps within such a row. */
    void (*lift_across)(int16_t *row, size_t half);

    /*
     * One step for each of rows 4, 3, 2 and 1, from the rows above and below it. That finishes rows
     * 1 and 2, whose magnitudes raise the two rows of `peaks`. Row 5 is an even one.
     */
    void (*lift_down)(int16_t *rows, size_t pitch, int16_t *peaks, size_t width);

    void (*to_floats)(float *out, const int16_t *row, float scale, size_t count);

    /* In these, a magnitude times `inverse` is in 65536ths of a step. */
    int64_t (*loss)(const int16_t *band, Square square, uint16_t inverse);
    Moments (*colour_loss)(const int16_t *const bands[3], Square square, uint16_t inverse);
    /* Of a whole block. Returns all magnitudes ORed together. */
    unsigned (*quantise)(Quantised *out, const int16_t *corner, size_t pitch, uint16_t inverse);
} FixedKernels;

extern const FixedKernels fixed_kernels_plain, fixed_kernels_avx2, fixed_kernels_avx512;

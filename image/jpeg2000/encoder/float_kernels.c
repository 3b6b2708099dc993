#include "image/jpeg2000/encoder/float_kernels.h"

#include <math.h>

#include "core/base/macros.h"

static void mix(float *out, const uint8_t *const planes[3], const float weights[4], size_t count)
{
    for (size_t i = 0; i < count; i++)
        out[i] = ((float)planes[0][i] * weights[0] + (float)planes[1][i] * weights[1]) +
                 ((float)planes[2][i] * weights[2] + weights[3]);
}

static void split(float *even, float *odd, const float *source, size_t pairs)
{
    for (size_t i = 0; i < pairs; i++) {
        even[i] = source[2 * i];
        odd[i] = source[2 * i + 1];
    }
}

static void lift(float *row, const float *a, const float *b, float factor, size_t count)
{
    for (size_t i = 0; i < count; i++)
        row[i] += factor * (a[i] + b[i]);
}

static void peak(float *peaks, const float *row, size_t width, size_t runs)
{
    for (size_t n = 0; n < runs; n++, row += width)
        for (size_t i = 0; i < width; i++)
            peaks[n] = MAX(peaks[n], fabsf(row[i]));
}

static unsigned magnitude_of(float steps)
{
    return (unsigned)(int)fabsf(steps);
}

/* Decoders put a coefficient that is not zero in the middle of its step. */
static float residual(float steps)
{
    unsigned magnitude = magnitude_of(steps);
    return magnitude ? steps - copysignf((float)magnitude + 0.5F, steps) : steps;
}

static void loss(Loss *sum, const float *row, float scale, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        float error = residual(row[i] * scale);
        sum->lanes[i % LOSS_LANES] += error * error;
    }
}

static void colour_loss(Loss sums[3], const float *const rows[3], float scale, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        float y = residual(rows[0][i] * scale);
        float cb = residual(rows[1][i] * scale);
        float cr = residual(rows[2][i] * scale);
        float errors[] = {y + RED_FROM_CR * cr, y + (GREEN_FROM_CB * cb + GREEN_FROM_CR * cr),
                          y + BLUE_FROM_CB * cb};
        for (int c = 0; c < 3; c++)
            sums[c].lanes[i % LOSS_LANES] += errors[c] * errors[c];
    }
}

static unsigned quantise(uint16_t *out, const float *row, float scale, size_t count)
{
    unsigned all = 0;
    for (size_t i = 0; i < count; i++) {
        unsigned magnitude = magnitude_of(row[i] * scale);
        out[i] = (uint16_t)(magnitude | (signbit(row[i]) ? QUANTISED_NEGATIVE : 0));
        all |= magnitude;
    }
    return all;
}

const FloatKernels float_kernels_plain = {mix, split, lift, peak, loss, colour_loss, quantise};

#include "image/jpeg2000/encoder/fixed_kernels.h"

#include <stdlib.h>

/* Rounded to the nearest. */
static inline int16_t times(int16_t sample, int16_t factor)
{
    return (int16_t)(((sample * factor >> 14) + 1) >> 1);
}

static inline int16_t mixed(const uint8_t *const planes[3], size_t at, FixedMix mix)
{
    int green = planes[1][at];
    int16_t red = (int16_t)((planes[0][at] - green) * (1 << FIXED_MIX_SHIFT));
    int16_t blue = (int16_t)((planes[2][at] - green) * (1 << FIXED_MIX_SHIFT));
    return (int16_t)(times(red, mix.red) + (green - 128) * mix.green + times(blue, mix.blue));
}

static void mix(int16_t *row, const uint8_t *const planes[3], FixedMix weights, size_t half)
{
    for (size_t i = 0; i < half; i++) {
        row[i] = mixed(planes, 2 * i, weights);
        row[half + i] = mixed(planes, 2 * i + 1, weights);
    }
}

static void rescale(int16_t *row, const int16_t *finer, size_t half)
{
    for (size_t i = 0; i < half; i++) {
        row[i] = times(finer[2 * i], FIXED_RESCALE);
        row[half + i] = times(finer[2 * i + 1], FIXED_RESCALE);
    }
}

/* A sample after one lifting step, from its two neighbours. */
static inline int16_t lifted(int step, int16_t sample, int16_t a, int16_t b)
{
    int16_t sum = (int16_t)(a + b);
    switch (step) {
    case 0:
        return (int16_t)(sample - sum + times(sum, FIXED_ALPHA_PLUS_ONE));
    case 1:
        return (int16_t)(sample + times((int16_t)((a >> 1) + (b >> 1)), FIXED_TWICE_BETA));
    case 2:
        return (int16_t)(sample + times(sum, FIXED_GAMMA));
    default:
        return (int16_t)(sample + times(sum, FIXED_DELTA));
    }
}

/* One step for the odd samples, and the next for the even. The ends are mirrored. */
static inline void lift_pairs(int step, int16_t *even, int16_t *odd, size_t half)
{
    for (size_t i = 0; i < half - 1; i++)
        odd[i] = lifted(step, odd[i], even[i], even[i + 1]);
    odd[half - 1] = lifted(step, odd[half - 1], even[half - 1], even[half - 1]);

    even[0] = lifted(step + 1, even[0], odd[0], odd[0]);
    for (size_t i = 1; i < half; i++)
        even[i] = lifted(step + 1, even[i], odd[i - 1], odd[i]);
}

static void lift_across(int16_t *row, size_t half)
{
    lift_pairs(0, row, row + half, half);
    lift_pairs(2, row, row + half, half);
}

static inline void lift_row(int step, int16_t *row, size_t pitch, size_t width)
{
    const int16_t *above = row - pitch;
    const int16_t *below = row + pitch;
    for (size_t x = 0; x < width; x++)
        row[x] = lifted(step, row[x], above[x], below[x]);
}

static void raise_peaks(int16_t *peaks, const int16_t *row, size_t width)
{
    for (size_t x = 0; x < width; x++)
        peaks[x] = (int16_t)MAX(peaks[x], abs(row[x]));
}

static void lift_down(int16_t *rows, size_t pitch, int16_t *peaks, size_t width)
{
    lift_row(0, rows + 4 * pitch, pitch, width);
    lift_row(1, rows + 3 * pitch, pitch, width);
    lift_row(2, rows + 2 * pitch, pitch, width);
    lift_row(3, rows + pitch, pitch, width);
    raise_peaks(peaks, rows + pitch, width);
    raise_peaks(peaks + width, rows + 2 * pitch, width);
}

static void to_floats(float *out, const int16_t *row, float scale, size_t count)
{
    for (size_t i = 0; i < count; i++)
        out[i] = (float)row[i] * scale;
}

/* Decoders put a coefficient that is not zero in the middle of its step. */
static inline int residual(int16_t coefficient, uint16_t inverse)
{
    uint32_t steps = (uint32_t)abs(coefficient) * inverse;
    int fraction = (int)(steps & 0xffff) >> (16 - RESIDUAL_BITS);
    int error = fraction - (steps > 0xffff ? 1 << (RESIDUAL_BITS - 1) : 0);
    return coefficient < 0 ? -error : error;
}

static int64_t loss(const int16_t *band, Square square, uint16_t inverse)
{
    int64_t sum = 0;
    for (int n = 0; n < square_row_count(square); n++) {
        const int16_t *row = band + square_row(square, n);
        for (int x = 0; x < square.size; x++) {
            int error = residual(row[x], inverse);
            sum += error * error;
        }
    }
    return sum;
}

static Moments colour_loss(const int16_t *const bands[3], Square square, uint16_t inverse)
{
    Moments sums = {0};
    for (int n = 0; n < square_row_count(square); n++) {
        size_t start = square_row(square, n);
        for (size_t at = start; at < start + (size_t)square.size; at++) {
            int y = residual(bands[0][at], inverse);
            int cb = residual(bands[1][at], inverse);
            int cr = residual(bands[2][at], inverse);
            sums.y_y += y * y;
            sums.cb_cb += cb * cb;
            sums.cr_cr += cr * cr;
            sums.y_cb += y * cb;
            sums.y_cr += y * cr;
            sums.cb_cr += cb * cr;
        }
    }
    return sums;
}

static unsigned quantise(Quantised *out, const int16_t *corner, size_t pitch, uint16_t inverse)
{
    unsigned all = 0;
    for (size_t y = 0; y < BLOCK_SIZE; y++) {
        for (size_t x = 0; x < BLOCK_SIZE; x++) {
            int16_t coefficient = corner[y * pitch + x];
            unsigned magnitude = (unsigned)abs(coefficient) * inverse >> 16;
            out->values[y][x] = (uint16_t)(magnitude | (coefficient < 0 ? QUANTISED_NEGATIVE : 0));
            all |= magnitude;
        }
    }
    return all;
}

const FixedKernels fixed_kernels_plain = {mix,       rescale, lift_across, lift_down,
                                          to_floats, loss,    colour_loss, quantise};

#include "image/jpeg2000/encoder/coefficients.h"

#include <string.h>

enum { ONE_STEP = 1 << 16 };

Square coefficients_of_block(const Band *band, int index)
{
    int across = band_blocks_across(band);
    size_t row = (size_t)(index / across) * BLOCK_SIZE;
    size_t column = (size_t)(index % across) * BLOCK_SIZE;
    return (Square){row * band->pitch + column, band->pitch, band_block_size(band), .every = 1};
}

static uint16_t inverse_of(float step)
{
    float inverse = ONE_STEP / step + 0.5F;
    return (uint16_t)CLAMP(inverse, 1, UINT16_MAX);
}

/* The square of what a residual of 1 is in the band's units, for each row that is looked at. */
static double residual_weight(uint16_t inverse, Square square)
{
    double unit = (double)(ONE_STEP >> RESIDUAL_BITS) / inverse;
    return unit * unit * square.every;
}

static double total_of(const Loss *loss, Square square, float step)
{
    double sum = 0;
    for (int lane = 0; lane < LOSS_LANES; lane++)
        sum += loss->lanes[lane];
    return sum * square.every * step * step;
}

double coefficients_loss(const Band *band, Square square, float step, const EncoderKernels *kernels)
{
    if (band->fixed) {
        uint16_t inverse = inverse_of(step);
        int64_t sum = kernels->fixed->loss(band->fixed, square, inverse);
        return (double)sum * residual_weight(inverse, square);
    }
    Loss sum = {0};
    for (int n = 0; n < square_row_count(square); n++)
        kernels->floats->loss(&sum, band->floats + square_row(square, n), 1 / step,
                              (size_t)square.size);
    return total_of(&sum, square, step);
}

/* The sum of the squares of Y + cb Cb + cr Cr. */
static double sum_of_squares(const Moments *sums, double cb, double cr)
{
    double squares =
        (double)sums->y_y + cb * cb * (double)sums->cb_cb + cr * cr * (double)sums->cr_cr;
    double products =
        cb * (double)sums->y_cb + cr * (double)sums->y_cr + cb * cr * (double)sums->cb_cr;
    return squares + 2 * products;
}

static void fixed_colour_loss(double losses[IMAGE_RGB], const Band *const bands[IMAGE_RGB],
                              Square square, const FixedKernels *kernels)
{
    uint16_t inverse = inverse_of(bands[0]->step);
    const int16_t *samples[] = {bands[0]->fixed, bands[1]->fixed, bands[2]->fixed};
    Moments sums = kernels->colour_loss(samples, square, inverse);
    double weight = residual_weight(inverse, square);
    losses[PLANE_RED] = weight * sum_of_squares(&sums, 0, RED_FROM_CR);
    losses[PLANE_GREEN] = weight * sum_of_squares(&sums, GREEN_FROM_CB, GREEN_FROM_CR);
    losses[PLANE_BLUE] = weight * sum_of_squares(&sums, BLUE_FROM_CB, 0);
}

static void float_colour_loss(double losses[IMAGE_RGB], const Band *const bands[IMAGE_RGB],
                              Square square, const FloatKernels *kernels)
{
    float step = bands[0]->step;
    Loss sums[IMAGE_RGB] = {0};
    for (int n = 0; n < square_row_count(square); n++) {
        size_t at = square_row(square, n);
        const float *rows[] = {bands[0]->floats + at, bands[1]->floats + at, bands[2]->floats + at};
        kernels->colour_loss(sums, rows, 1 / step, (size_t)square.size);
    }
    for (int c = 0; c < IMAGE_RGB; c++)
        losses[c] = total_of(&sums[c], square, step);
}

void coefficients_colour_loss(double losses[IMAGE_RGB], const Band *const bands[IMAGE_RGB],
                              Square square, const EncoderKernels *kernels)
{
    if (bands[0]->fixed)
        fixed_colour_loss(losses, bands, square, kernels->fixed);
    else
        float_colour_loss(losses, bands, square, kernels->floats);
}

int coefficients_most_planes(const Band *band, int index)
{
    if (band_is_zero(band))
        return 0;
    if (!band->peaks)
        return MOST_PLANES;
    float peak = band->peaks[index];
    if (band->fixed)
        return bit_length((unsigned)peak * inverse_of(band->step) / ONE_STEP);
    return bit_length((unsigned)(peak * (1 / band->step)));
}

static unsigned quantise_floats(Quantised *out, const Band *band, Square block,
                                const FloatKernels *kernels)
{
    if (block.size < BLOCK_SIZE)
        memset(out->values, 0, (size_t)MAX(block.size, STRIPE) * sizeof *out->values);
    unsigned all = 0;
    for (int y = 0; y < block.size; y++)
        all |= kernels->quantise(out->values[y], band->floats + square_row(block, y),
                                 1 / band->step, (size_t)block.size);
    return all;
}

bool coefficients_quantise(Quantised *out, const Band *band, int index,
                           const EncoderKernels *kernels)
{
    Square block = coefficients_of_block(band, index);
    unsigned all = band->fixed ? kernels->fixed->quantise(out, band->fixed + block.corner,
                                                          block.pitch, inverse_of(band->step))
                               : quantise_floats(out, band, block, kernels->floats);
    out->orientation = band->orientation;
    out->size = block.size;
    out->planes = bit_length(all);
    return all != 0;
}

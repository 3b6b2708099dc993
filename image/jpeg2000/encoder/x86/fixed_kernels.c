#include "image/jpeg2000/encoder/fixed_kernels.h"

#include "image/jpeg2000/encoder/x86/vector.h"

enum { WIDTH = sizeof(Vector) / sizeof(int16_t) };

#define AT(address) (*(Shorts *)(address))

VECTOR_INLINE Shorts all(int16_t value)
{
    return (Shorts)VECTOR(set1_epi16)(value);
}

VECTOR_INLINE Shorts times(Shorts samples, int16_t factor)
{
    return (Shorts)VECTOR(mulhrs_epi16)((Vector)samples, (Vector)all(factor));
}

/* These two wrap round, as the plain version's casts do. */
VECTOR_INLINE Shorts plus(Shorts a, Shorts b)
{
    return (Shorts)((Words)a + (Words)b);
}

VECTOR_INLINE Shorts minus(Shorts a, Shorts b)
{
    return (Shorts)((Words)a - (Words)b);
}

VECTOR_INLINE Shorts magnitudes(Shorts samples)
{
    return (Shorts)VECTOR(abs_epi16)((Vector)samples);
}

typedef struct {
    Shorts even, odd;
} Pairs;

VECTOR_INLINE Pairs load_pixels(const uint8_t *from)
{
    Words both = (Words)AT(from);
    return (Pairs){(Shorts)(both & 0xff), (Shorts)(both >> 8)};
}

VECTOR_INLINE Shorts mixed(Shorts red, Shorts green, Shorts blue, FixedMix weights)
{
    Shorts of_red = times((Shorts)((Words)(red - green) << FIXED_MIX_SHIFT), weights.red);
    Shorts of_blue = times((Shorts)((Words)(blue - green) << FIXED_MIX_SHIFT), weights.blue);
    return of_red + (green - 128) * weights.green + of_blue;
}

static void mix(int16_t *row, const uint8_t *const planes[3], FixedMix weights, size_t half)
{
    const uint8_t *reds = planes[0];
    const uint8_t *greens = planes[1];
    const uint8_t *blues = planes[2];
    if (reds == greens && blues == greens) {
        for (size_t i = 0; i < half; i += WIDTH) {
            Pairs grey = load_pixels(greens + 2 * i);
            AT(row + i) = (grey.even - 128) * weights.green;
            AT(row + half + i) = (grey.odd - 128) * weights.green;
        }
        return;
    }
    for (size_t i = 0; i < half; i += WIDTH) {
        Pairs red = load_pixels(reds + 2 * i);
        Pairs green = load_pixels(greens + 2 * i);
        Pairs blue = load_pixels(blues + 2 * i);
        AT(row + i) = mixed(red.even, green.even, blue.even, weights);
        AT(row + half + i) = mixed(red.odd, green.odd, blue.odd, weights);
    }
}

VECTOR_INLINE Shorts upper_halves(Vector first, Vector second)
{
    Vector packed =
        VECTOR(packs_epi32)(VECTOR(srai_epi32)(first, 16), VECTOR(srai_epi32)(second, 16));
    return (Shorts)vector_after_packing(packed);
}

static void rescale(int16_t *row, const int16_t *finer, size_t half)
{
    for (size_t i = 0; i < half; i += WIDTH) {
        Vector first = (Vector)times(AT(finer + 2 * i), FIXED_RESCALE);
        Vector second = (Vector)times(AT(finer + 2 * i + WIDTH), FIXED_RESCALE);
        AT(row + i) = upper_halves(VECTOR(slli_epi32)(first, 16), VECTOR(slli_epi32)(second, 16));
        AT(row + half + i) = upper_halves(first, second);
    }
}

VECTOR_INLINE Shorts lifted(int step, Shorts samples, Shorts a, Shorts b)
{
    Shorts sum = plus(a, b);
    switch (step) {
    case 0:
        return plus(minus(samples, sum), times(sum, FIXED_ALPHA_PLUS_ONE));
    case 1:
        return plus(samples, times((a >> 1) + (b >> 1), FIXED_TWICE_BETA));
    case 2:
        return plus(samples, times(sum, FIXED_GAMMA));
    default:
        return plus(samples, times(sum, FIXED_DELTA));
    }
}

VECTOR_INLINE Shorts lifted_odds(int step, Shorts odds, Shorts evens, Shorts later_evens)
{
    return lifted(step, odds, evens, (Shorts)vector_following((Vector)evens, (Vector)later_evens));
}

/* A sample's neighbours come from registers: a load just after an overlapping store would stall. */
VECTOR_INLINE void lift_pairs(int step, int16_t *even, int16_t *odd, size_t half)
{
    Shorts evens = AT(even);
    Shorts last_even = all(even[half - 1]);
    Shorts earlier_odds = all(lifted_odds(step, AT(odd), evens, evens)[0]);
    for (size_t i = 0; i < half; i += WIDTH) {
        Shorts later_evens = i + WIDTH < half ? AT(even + i + WIDTH) : last_even;
        Shorts odds = lifted_odds(step, AT(odd + i), evens, later_evens);
        Shorts preceding = (Shorts)vector_preceding((Vector)earlier_odds, (Vector)odds);
        AT(odd + i) = odds;
        AT(even + i) = lifted(step + 1, evens, preceding, odds);
        earlier_odds = odds;
        evens = later_evens;
    }
}

static void lift_across(int16_t *row, size_t half)
{
    lift_pairs(0, row, row + half, half);
    lift_pairs(2, row, row + half, half);
}

VECTOR_INLINE void raise_peaks(int16_t *peaks, Shorts samples)
{
    AT(peaks) = (Shorts)VECTOR(max_epi16)((Vector)AT(peaks), (Vector)magnitudes(samples));
}

static void lift_down(int16_t *rows, size_t pitch, int16_t *peaks, size_t width)
{
    for (size_t x = 0; x < width; x += WIDTH) {
        Shorts column[LIFTED_ROWS];
        UNROLLED
        for (size_t y = 0; y < LIFTED_ROWS; y++)
            column[y] = AT(rows + y * pitch + x);
        UNROLLED
        for (int step = 0; step < LIFT_COUNT; step++) {
            size_t y = (size_t)(LIFT_COUNT - step);
            column[y] = lifted(step, column[y], column[y - 1], column[y + 1]);
            AT(rows + y * pitch + x) = column[y];
        }
        raise_peaks(peaks + x, column[1]);
        raise_peaks(peaks + width + x, column[2]);
    }
}

static void to_floats(float *out, const int16_t *row, float scale, size_t count)
{
    for (size_t i = 0; i < count; i += 8) {
        __m256i wide = _mm256_cvtepi16_epi32(_mm_loadu_si128((const __m128i *)(row + i)));
        _mm256_storeu_ps(out + i, _mm256_cvtepi32_ps(wide) * scale);
    }
}

VECTOR_INLINE Words whole_steps(Shorts coefficients, uint16_t inverse)
{
    Vector factor = (Vector)all((int16_t)inverse);
    return (Words)VECTOR(mulhi_epu16)((Vector)magnitudes(coefficients), factor);
}

/* For a positive coefficient. The low half of a product is the fraction of a step. */
VECTOR_INLINE Vector unsigned_residuals(Shorts coefficients, uint16_t inverse)
{
    Words fractions = (Words)magnitudes(coefficients) * inverse >> (16 - RESIDUAL_BITS);
    Vector steps = (Vector)whole_steps(coefficients, inverse);
    Words are_coded = (Words)VECTOR(min_epu16)(steps, (Vector)all(1));
    return (Vector)(fractions - (are_coded << (RESIDUAL_BITS - 1)));
}

VECTOR_INLINE Vector residuals(Shorts coefficients, uint16_t inverse)
{
    return vector_with_signs(unsigned_residuals(coefficients, inverse), (Vector)coefficients);
}

VECTOR_INLINE Sums products(Vector a, Vector b)
{
    return (Sums)VECTOR(madd_epi16)(a, b);
}

VECTOR_INLINE int64_t total_of(Sums sums)
{
    int64_t total = 0;
    for (size_t i = 0; i < sizeof sums / sizeof sums[0]; i++)
        total += sums[i];
    return total;
}

/* An element of Sums has room for 2048 products of residuals, and a row gives it at most 128. */
enum { ROWS_PER_SUM = 16 };

static int64_t loss(const int16_t *band, Square square, uint16_t inverse)
{
    int64_t total = 0;
    int count = square_row_count(square);
    for (int first = 0; first < count; first += ROWS_PER_SUM) {
        Sums sums = {0};
        for (int n = first; n < MIN(first + ROWS_PER_SUM, count); n++) {
            const int16_t *row = band + square_row(square, n);
            for (int x = 0; x < square.size; x += WIDTH) {
                Vector errors = unsigned_residuals(AT(row + x), inverse);
                sums += products(errors, errors);
            }
        }
        total += total_of(sums);
    }
    return total;
}

VECTOR_INLINE void add_moments(Moments *totals, const int16_t *const bands[3], Square square,
                               uint16_t inverse, int first, int end)
{
    struct {
        Sums y_y, cb_cb, cr_cr, y_cb, y_cr, cb_cr;
    } sums = {0};
    for (int n = first; n < end; n++) {
        size_t start = square_row(square, n);
        for (size_t at = start; at < start + (size_t)square.size; at += WIDTH) {
            Vector y = residuals(AT(bands[0] + at), inverse);
            Vector cb = residuals(AT(bands[1] + at), inverse);
            Vector cr = residuals(AT(bands[2] + at), inverse);
            sums.y_y += products(y, y);
            sums.cb_cb += products(cb, cb);
            sums.cr_cr += products(cr, cr);
            sums.y_cb += products(y, cb);
            sums.y_cr += products(y, cr);
            sums.cb_cr += products(cb, cr);
        }
    }
    totals->y_y += total_of(sums.y_y);
    totals->cb_cb += total_of(sums.cb_cb);
    totals->cr_cr += total_of(sums.cr_cr);
    totals->y_cb += total_of(sums.y_cb);
    totals->y_cr += total_of(sums.y_cr);
    totals->cb_cr += total_of(sums.cb_cr);
}

static Moments colour_loss(const int16_t *const bands[3], Square square, uint16_t inverse)
{
    Moments totals = {0};
    int count = square_row_count(square);
    for (int first = 0; first < count; first += ROWS_PER_SUM)
        add_moments(&totals, bands, square, inverse, first, MIN(first + ROWS_PER_SUM, count));
    return totals;
}

static unsigned quantise(Quantised *out, const int16_t *corner, size_t pitch, uint16_t inverse)
{
    Words any = {0};
    for (size_t y = 0; y < BLOCK_SIZE; y++) {
        UNROLLED
        for (size_t x = 0; x < BLOCK_SIZE; x += WIDTH) {
            Shorts coefficients = AT(corner + y * pitch + x);
            Words steps = whole_steps(coefficients, inverse);
            AT(&out->values[y][x]) = (Shorts)(steps | ((Words)coefficients & QUANTISED_NEGATIVE));
            any |= steps;
        }
    }
    unsigned bits = 0;
    for (int i = 0; i < WIDTH; i++)
        bits |= any[i];
    return bits;
}

const FixedKernels VARIANT(fixed_kernels) = {mix,       rescale, lift_across, lift_down,
                                             to_floats, loss,    colour_loss, quantise};

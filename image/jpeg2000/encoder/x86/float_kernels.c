/* Each kernel does whole vectors, and leaves the rest of its row to the plain one. */
#include <immintrin.h>

#include "image/jpeg2000/encoder/float_kernels.h"

enum { WIDTH = 8 };

static inline __m256 all(float value)
{
    return _mm256_set1_ps(value);
}

static inline __m256 load_bytes(const uint8_t *from)
{
    return _mm256_cvtepi32_ps(_mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)from)));
}

static void mix(float *out, const uint8_t *const planes[3], const float weights[4], size_t count)
{
    const uint8_t *a = planes[0];
    const uint8_t *b = planes[1];
    const uint8_t *c = planes[2];
    __m256 w[] = {all(weights[0]), all(weights[1]), all(weights[2]), all(weights[3])};
    size_t i = 0;
    for (; i + WIDTH <= count; i += WIDTH)
        _mm256_storeu_ps(out + i, (load_bytes(a + i) * w[0] + load_bytes(b + i) * w[1]) +
                                      (load_bytes(c + i) * w[2] + w[3]));
    float_kernels_plain.mix(out + i, (const uint8_t *[]){a + i, b + i, c + i}, weights, count - i);
}

static inline __m256 in_order(__m256 by_lanes)
{
    return _mm256_castpd_ps(
        _mm256_permute4x64_pd(_mm256_castps_pd(by_lanes), _MM_SHUFFLE(3, 1, 2, 0)));
}

static void split(float *even, float *odd, const float *source, size_t pairs)
{
    size_t i = 0;
    for (; i + WIDTH <= pairs; i += WIDTH) {
        __m256 first = _mm256_loadu_ps(source + 2 * i);
        __m256 second = _mm256_loadu_ps(source + 2 * i + WIDTH);
        _mm256_storeu_ps(even + i,
                         in_order(_mm256_shuffle_ps(first, second, _MM_SHUFFLE(2, 0, 2, 0))));
        _mm256_storeu_ps(odd + i,
                         in_order(_mm256_shuffle_ps(first, second, _MM_SHUFFLE(3, 1, 3, 1))));
    }
    float_kernels_plain.split(even + i, odd + i, source + 2 * i, pairs - i);
}

static void lift(float *row, const float *a, const float *b, float factor, size_t count)
{
    size_t i = 0;
#pragma GCC unroll 4
    for (; i + WIDTH <= count; i += WIDTH)
        _mm256_storeu_ps(row + i,
                         _mm256_loadu_ps(row + i) +
                             all(factor) * (_mm256_loadu_ps(a + i) + _mm256_loadu_ps(b + i)));
    if (i < count)
        float_kernels_plain.lift(row + i, a + i, b + i, factor, count - i);
}

static inline __m256 absolute(__m256 steps)
{
    return _mm256_andnot_ps(all(-0.0F), steps);
}

static void peak(float *peaks, const float *row, size_t width, size_t runs)
{
    if (width % (2 * WIDTH) != 0) {
        float_kernels_plain.peak(peaks, row, width, runs);
        return;
    }
    for (size_t n = 0; n < runs; n++, row += width) {
        __m256 most = all(peaks[n]);
        for (size_t i = 0; i < width; i += 2 * WIDTH)
            most = _mm256_max_ps(most, _mm256_max_ps(absolute(_mm256_loadu_ps(row + i)),
                                                     absolute(_mm256_loadu_ps(row + i + WIDTH))));
        __m128 half = _mm_max_ps(_mm256_castps256_ps128(most), _mm256_extractf128_ps(most, 1));
        half = _mm_max_ps(half, _mm_movehl_ps(half, half));
        peaks[n] = _mm_cvtss_f32(_mm_max_ss(half, _mm_movehdup_ps(half)));
    }
}

static inline __m256 residual(const float *from, float scale)
{
    __m256 steps = _mm256_loadu_ps(from) * all(scale);
    __m256 magnitude = _mm256_floor_ps(absolute(steps));
    __m256 middle = _mm256_or_ps(magnitude + all(0.5F), _mm256_and_ps(steps, all(-0.0F)));
    return steps - _mm256_and_ps(middle, _mm256_cmp_ps(magnitude, all(0), _CMP_GT_OQ));
}

static void loss(Loss *sum, const float *row, float scale, size_t count)
{
    __m256 lanes = _mm256_loadu_ps(sum->lanes);
    size_t i = 0;
    for (; i + WIDTH <= count; i += WIDTH) {
        __m256 error = residual(row + i, scale);
        lanes += error * error;
    }
    _mm256_storeu_ps(sum->lanes, lanes);
    float_kernels_plain.loss(sum, row + i, scale, count - i);
}

static void colour_loss(Loss sums[3], const float *const rows[3], float scale, size_t count)
{
    __m256 red = _mm256_loadu_ps(sums[0].lanes);
    __m256 green = _mm256_loadu_ps(sums[1].lanes);
    __m256 blue = _mm256_loadu_ps(sums[2].lanes);
    size_t i = 0;
    for (; i + WIDTH <= count; i += WIDTH) {
        __m256 y = residual(rows[0] + i, scale);
        __m256 cb = residual(rows[1] + i, scale);
        __m256 cr = residual(rows[2] + i, scale);
        __m256 errors[] = {y + all(RED_FROM_CR) * cr,
                           y + (all(GREEN_FROM_CB) * cb + all(GREEN_FROM_CR) * cr),
                           y + all(BLUE_FROM_CB) * cb};
        red += errors[0] * errors[0];
        green += errors[1] * errors[1];
        blue += errors[2] * errors[2];
    }
    _mm256_storeu_ps(sums[0].lanes, red);
    _mm256_storeu_ps(sums[1].lanes, green);
    _mm256_storeu_ps(sums[2].lanes, blue);
    float_kernels_plain.colour_loss(sums, (const float *[]){rows[0] + i, rows[1] + i, rows[2] + i},
                                    scale, count - i);
}

static unsigned quantise(uint16_t *out, const float *row, float scale, size_t count)
{
    __m256i any = _mm256_setzero_si256();
    size_t i = 0;
    for (; i + 2 * WIDTH <= count; i += 2 * WIDTH) {
        __m256 first = _mm256_loadu_ps(row + i);
        __m256 second = _mm256_loadu_ps(row + i + WIDTH);
        __m256i magnitudes = _mm256_packs_epi32(_mm256_cvttps_epi32(absolute(first * all(scale))),
                                                _mm256_cvttps_epi32(absolute(second * all(scale))));
        /* A float's bits, packed as an integer with saturation, keep their sign. */
        __m256i signs = _mm256_and_si256(
            _mm256_packs_epi32(_mm256_castps_si256(first), _mm256_castps_si256(second)),
            _mm256_set1_epi16((short)QUANTISED_NEGATIVE));
        _mm256_storeu_si256(
            (__m256i *)(out + i),
            _mm256_permute4x64_epi64(_mm256_or_si256(magnitudes, signs), _MM_SHUFFLE(3, 1, 2, 0)));
        any = _mm256_or_si256(any, magnitudes);
    }
    __m128i half = _mm_or_si128(_mm256_castsi256_si128(any), _mm256_extracti128_si256(any, 1));
    uint64_t words = (uint64_t)(_mm_cvtsi128_si64(half) | _mm_extract_epi64(half, 1));
    words |= words >> 32;
    unsigned bits = (uint16_t)(words | words >> 16);
    return i < count ? bits | float_kernels_plain.quantise(out + i, row + i, scale, count - i)
                     : bits;
}

const FloatKernels float_kernels_avx2 = {mix, split, lift, peak, loss, colour_loss, quantise};

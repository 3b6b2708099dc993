#include <immintrin.h>

#include "bake/compose/kernels.h"
#include "core/base/macros.h"

typedef __m256i Vector;

static inline Vector load(const uint8_t *from)
{
    return _mm256_loadu_si256((const Vector *)from);
}

static inline void store(uint8_t *to, Vector value)
{
    _mm256_storeu_si256((Vector *)to, value);
}

static inline Vector bytes_of(unsigned value)
{
    return _mm256_set1_epi8((char)value);
}

static inline Vector low_words(Vector bytes)
{
    return _mm256_unpacklo_epi8(bytes, _mm256_setzero_si256());
}

static inline Vector high_words(Vector bytes)
{
    return _mm256_unpackhi_epi8(bytes, _mm256_setzero_si256());
}

static inline Vector over_255(Vector products)
{
    return _mm256_mulhi_epu16(_mm256_add_epi16(products, _mm256_set1_epi16(128)),
                              _mm256_set1_epi16(257));
}

static inline Vector product(Vector a, Vector b)
{
    return _mm256_packus_epi16(over_255(_mm256_mullo_epi16(low_words(a), low_words(b))),
                               over_255(_mm256_mullo_epi16(high_words(a), high_words(b))));
}

/*
 * Each pair of pixels times its pair of weights, which add up to 256, over 256. The instruction
 * wants one side signed, so the pixels are moved down by 128 and the sum back up.
 */
static inline Vector weigh_over_256(Vector pixel_pairs, Vector weight_pairs)
{
    Vector sums = _mm256_maddubs_epi16(weight_pairs, _mm256_xor_si256(pixel_pairs, bytes_of(128)));
    return _mm256_srli_epi16(_mm256_add_epi16(sums, _mm256_set1_epi16((short)(128 * 256 + 128))),
                             8);
}

/* Packs words that are in pixel order across lanes. */
static inline Vector pack_in_order(Vector first, Vector second)
{
    return _mm256_permute4x64_epi64(_mm256_packus_epi16(first, second), _MM_SHUFFLE(3, 1, 2, 0));
}

static void add(uint8_t *frame, const uint8_t *source, size_t count)
{
    for (size_t i = 0; i < count; i += KERNEL_WIDTH)
        store(frame + i, _mm256_adds_epu8(load(frame + i), load(source + i)));
}

static void multiply(uint8_t *frame, const uint8_t *source, size_t count)
{
    for (size_t i = 0; i < count; i += KERNEL_WIDTH)
        store(frame + i, product(load(frame + i), load(source + i)));
}

static void scale(uint8_t *out, const uint8_t *source, uint8_t factor, size_t count)
{
    for (size_t i = 0; i < count; i += KERNEL_WIDTH)
        store(out + i, product(load(source + i), bytes_of(factor)));
}

static void blend(uint8_t *frame, const uint8_t *source, uint8_t tint, const uint8_t *weights,
                  size_t count)
{
    for (size_t i = 0; i < count; i += KERNEL_WIDTH) {
        Vector weight = load(weights + i);
        if (_mm256_testz_si256(weight, weight))
            continue;
        Vector rest = _mm256_xor_si256(weight, bytes_of(255));
        Vector over = tint == 255 ? load(source + i) : product(load(source + i), bytes_of(tint));
        if (!_mm256_testz_si256(rest, rest))
            over = _mm256_adds_epu8(product(over, weight), product(load(frame + i), rest));
        store(frame + i, over);
    }
}

static void gate(uint8_t *out, const uint8_t *weights, const uint8_t *alpha, uint8_t least,
                 size_t count)
{
    for (size_t i = 0; i < count; i += KERNEL_WIDTH) {
        Vector value = load(alpha + i);
        Vector passes = _mm256_cmpeq_epi8(_mm256_max_epu8(value, bytes_of(least)), value);
        store(out + i, _mm256_and_si256(load(weights + i), passes));
    }
}

static inline Vector mask_words(Vector mask, Vector coverage)
{
    return _mm256_srli_epi16(_mm256_add_epi16(_mm256_mullo_epi16(mask, coverage), mask), 8);
}

static void mask(uint8_t *mask, const uint8_t *coverage, size_t count)
{
    for (size_t i = 0; i < count; i += KERNEL_WIDTH) {
        Vector m = load(mask + i);
        Vector c = load(coverage + i);
        store(mask + i, _mm256_packus_epi16(mask_words(low_words(m), low_words(c)),
                                            mask_words(high_words(m), high_words(c))));
    }
}

static void mix(uint8_t *out, const uint8_t *above, const uint8_t *below, uint8_t weight,
                size_t count)
{
    Vector weights = _mm256_set1_epi16((short)(weight << 8 | (256 - weight)));
    for (size_t i = 0; i < count; i += KERNEL_WIDTH) {
        Vector a = load(above + i);
        Vector b = load(below + i);
        store(out + i, _mm256_packus_epi16(weigh_over_256(_mm256_unpacklo_epi8(a, b), weights),
                                           weigh_over_256(_mm256_unpackhi_epi8(a, b), weights)));
    }
}

/* The 16 pixels from x on, as words: one group of taps in each lane. */
static inline Vector widen_groups(const uint8_t *source, Taps taps, size_t x)
{
    const uint32_t *bases = taps.bases + x / TAP_GROUP;
    Vector groups = _mm256_loadu2_m128i((const __m128i *)(source + bases[1]),
                                        (const __m128i *)(source + bases[0]));
    return weigh_over_256(_mm256_shuffle_epi8(groups, load(taps.offsets + 2 * x)),
                          load(taps.weights + 2 * x));
}

static void widen(uint8_t *out, const uint8_t *source, const Taps *taps, size_t count)
{
    Taps copy = *taps;
    for (size_t x = 0; x < count; x += KERNEL_WIDTH)
        store(out + x, pack_in_order(widen_groups(source, copy, x),
                                     widen_groups(source, copy, x + KERNEL_WIDTH / 2)));
}

static uint8_t least_of(Vector bytes)
{
    __m128i half = _mm_min_epu8(_mm256_castsi256_si128(bytes), _mm256_extracti128_si256(bytes, 1));
    return (uint8_t)_mm_cvtsi128_si32(
        _mm_minpos_epu16(_mm_min_epu8(half, _mm_srli_epi16(half, 8))));
}

static Range range(const uint8_t *source, size_t count)
{
    if (count < KERNEL_WIDTH)
        return kernels_plain.range(source, count);
    Vector low = load(source + count - KERNEL_WIDTH);
    Vector high = low;
    for (size_t i = 0; i + KERNEL_WIDTH <= count; i += KERNEL_WIDTH) {
        low = _mm256_min_epu8(low, load(source + i));
        high = _mm256_max_epu8(high, load(source + i));
    }
    return (Range){least_of(low), (uint8_t)~least_of(_mm256_xor_si256(high, bytes_of(255)))};
}

/* Sixteen shuffles, each of which answers for the indices in its part of the table. */
static void look_up(uint8_t *out, const uint8_t *source, const uint8_t table[256], size_t count)
{
    size_t i = 0;
    for (; i + KERNEL_WIDTH <= count; i += KERNEL_WIDTH) {
        Vector index = load(source + i);
        Vector result = _mm256_setzero_si256();
#pragma GCC unroll 16
        for (size_t part = 0; part < 256; part += 16) {
            Vector entries =
                _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)(table + part)));
            /* Indices past 15 get their top bit set, which shuffles in a zero. */
            Vector selector = _mm256_adds_epu8(index, bytes_of(0x70));
            result = _mm256_or_si256(result, _mm256_shuffle_epi8(entries, selector));
            index = _mm256_sub_epi8(index, bytes_of(16));
        }
        store(out + i, result);
    }
    kernels_plain.look_up(out + i, source + i, table, count - i);
}

static inline Vector average_squares(const uint8_t *above, const uint8_t *below)
{
    Vector sums = _mm256_add_epi16(_mm256_maddubs_epi16(load(above), bytes_of(1)),
                                   _mm256_maddubs_epi16(load(below), bytes_of(1)));
    return _mm256_srli_epi16(_mm256_add_epi16(sums, _mm256_set1_epi16(2)), 2);
}

static void halve(uint8_t *out, const uint8_t *above, const uint8_t *below, size_t count)
{
    size_t i = 0;
    for (; i + KERNEL_WIDTH <= count; i += KERNEL_WIDTH) {
        size_t next = 2 * i + KERNEL_WIDTH;
        store(out + i, pack_in_order(average_squares(above + 2 * i, below + 2 * i),
                                     average_squares(above + next, below + next)));
    }
    kernels_plain.halve(out + i, above + 2 * i, below + 2 * i, count - i);
}

const Kernels kernels_avx2 = {add, multiply, scale, blend,   gate, mask,
                              mix, widen,    range, look_up, halve};

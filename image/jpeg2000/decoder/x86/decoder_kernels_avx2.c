/* Each kernel does whole vectors, and leaves the rest of its row to the plain one. */
#include <immintrin.h>

#include "image/jpeg2000/decoder/kernels.h"

enum { WIDTH = 8 };

static inline __m256 all(float value)
{
    return _mm256_set1_ps(value);
}

static inline __m256 reals(const Sample *from)
{
    return _mm256_loadu_ps(&from->real);
}

static inline __m256i wholes(const Sample *from)
{
    return _mm256_loadu_si256((const __m256i *)from);
}

static inline void store_reals(Sample *to, __m256 values)
{
    _mm256_storeu_ps(&to->real, values);
}

static inline void store_wholes(Sample *to, __m256i values)
{
    _mm256_storeu_si256((__m256i *)to, values);
}

static inline void store_interleaved(Sample *to, __m256 even, __m256 odd)
{
    __m256 low = _mm256_unpacklo_ps(even, odd);
    __m256 high = _mm256_unpackhi_ps(even, odd);
    store_reals(to, _mm256_permute2f128_ps(low, high, 0x20));
    store_reals(to + WIDTH, _mm256_permute2f128_ps(low, high, 0x31));
}

/* Packing saturates, which is the clamp. */
static inline void store_bytes(uint8_t *to, __m256i values)
{
    __m128i words =
        _mm_packs_epi32(_mm256_castsi256_si128(values), _mm256_extracti128_si256(values, 1));
    __m128i bytes = _mm_xor_si128(_mm_packs_epi16(words, words), _mm_set1_epi8(-SAMPLE_MIDDLE));
    _mm_storel_epi64((__m128i *)to, bytes);
}

/* A float that is too large would become the most negative integer. */
static inline __m256i rounded(__m256 values)
{
    return _mm256_cvtps_epi32(_mm256_min_ps(values, all(SAMPLE_MIDDLE)));
}

static inline __m256i magnitudes(__m256i quantised)
{
    return _mm256_and_si256(quantised, _mm256_set1_epi32(INT32_MAX));
}

static void pack(int16_t *out, const Sample *samples, int shift, size_t count)
{
    size_t i = 0;
    for (; i + WIDTH <= count; i += WIDTH) {
        __m256i quantised = wholes(samples + i);
        __m256i values =
            _mm256_sign_epi32(_mm256_srli_epi32(magnitudes(quantised), shift), quantised);
        _mm_storeu_si128(
            (__m128i *)(out + i),
            _mm_packs_epi32(_mm256_castsi256_si128(values), _mm256_extracti128_si256(values, 1)));
    }
    decoder_kernels_plain.pack(out + i, samples + i, shift, count - i);
}

static inline __m256i unpacked(const int16_t *from, Packing packing)
{
    return _mm256_slli_epi32(_mm256_cvtepi16_epi32(_mm_loadu_si128((const __m128i *)from)),
                             packing.shift);
}

static void dequantise_reals(Sample *samples, float step, size_t count)
{
    size_t i = 0;
    for (; i + WIDTH <= count; i += WIDTH) {
        __m256i quantised = wholes(samples + i);
        __m256 halves = _mm256_cvtepi32_ps(_mm256_sign_epi32(magnitudes(quantised), quantised));
        store_reals(samples + i, halves * all(step / 2));
    }
    irreversible_kernels_plain.dequantise(samples + i, step, count - i);
}

static void unpack_reals(Sample *out, const int16_t *packed, Packing packing, float gain,
                         size_t count)
{
    size_t i = 0;
    for (; i + WIDTH <= count; i += WIDTH) {
        __m256 halves = _mm256_cvtepi32_ps(unpacked(packed + i, packing));
        store_reals(out + i, halves * all(packing.step / 2) * all(gain));
    }
    if (i < count)
        irreversible_kernels_plain.unpack(out + i, packed + i, packing, gain, count - i);
}

static void scale_reals(Sample *out, const Sample *row, float gain, size_t count)
{
    size_t i = 0;
    for (; i + WIDTH <= count; i += WIDTH)
        store_reals(out + i, reals(row + i) * all(gain));
    if (i < count)
        irreversible_kernels_plain.scale(out + i, row + i, gain, count - i);
}

static void lift_reals(Sample *row, const Sample *a, const Sample *b, int done, size_t count)
{
    __m256 factor = all(lift_factors[LIFT_COUNT - 1 - done]);
    size_t i = 0;
#pragma GCC unroll 4
    for (; i + WIDTH <= count; i += WIDTH)
        store_reals(row + i, reals(row + i) - factor * (reals(a + i) + reals(b + i)));
    if (i < count)
        irreversible_kernels_plain.lift(row + i, a + i, b + i, done, count - i);
}

static void interleave_reals(Sample *out, const Sample *even, const Sample *odd, float gain,
                             size_t pairs)
{
    size_t i = 0;
    for (; i + WIDTH <= pairs; i += WIDTH)
        store_interleaved(out + 2 * i, reals(even + i) * all(gain), reals(odd + i) * all(gain));
    if (i < pairs)
        irreversible_kernels_plain.interleave(out + 2 * i, even + i, odd + i, gain, pairs - i);
}

static void reals_to_bytes(uint8_t *out, const Sample *row, size_t count)
{
    size_t i = 0;
    for (; i + WIDTH <= count; i += WIDTH)
        store_bytes(out + i, rounded(reals(row + i)));
    irreversible_kernels_plain.to_bytes(out + i, row + i, count - i);
}

static void finish_colour(const WaveletKernels *plain, uint8_t *const out[3],
                          const Sample *const rows[3], size_t done, size_t count)
{
    plain->to_colour((uint8_t *[]){out[0] + done, out[1] + done, out[2] + done},
                     (const Sample *[]){rows[0] + done, rows[1] + done, rows[2] + done},
                     count - done);
}

static void reals_to_colour(uint8_t *const out[3], const Sample *const rows[3], size_t count)
{
    size_t i = 0;
    for (; i + WIDTH <= count; i += WIDTH) {
        __m256 y = reals(rows[0] + i);
        __m256 cb = reals(rows[1] + i);
        __m256 cr = reals(rows[2] + i);
        store_bytes(out[0] + i, rounded(y + all(RED_FROM_CR) * cr));
        store_bytes(out[1] + i, rounded(y + all(GREEN_FROM_CB) * cb + all(GREEN_FROM_CR) * cr));
        store_bytes(out[2] + i, rounded(y + all(BLUE_FROM_CB) * cb));
    }
    finish_colour(&irreversible_kernels_plain, out, rows, i, count);
}

static const WaveletKernels irreversible = {LIFT_COUNT,     dequantise_reals, unpack_reals,
                                            scale_reals,    lift_reals,       interleave_reals,
                                            reals_to_bytes, reals_to_colour};

static void dequantise_wholes(Sample *samples, float step, size_t count)
{
    size_t i = 0;
    for (; i + WIDTH <= count; i += WIDTH) {
        __m256i quantised = wholes(samples + i);
        __m256i steps = _mm256_srli_epi32(magnitudes(quantised), 1);
        store_wholes(samples + i, _mm256_sign_epi32(steps, quantised));
    }
    reversible_kernels_plain.dequantise(samples + i, step, count - i);
}

static void unpack_wholes(Sample *out, const int16_t *packed, Packing packing, float gain,
                          size_t count)
{
    size_t i = 0;
    for (; i + WIDTH <= count; i += WIDTH) {
        __m256i halves = unpacked(packed + i, packing);
        store_wholes(out + i,
                     _mm256_sign_epi32(_mm256_srli_epi32(_mm256_abs_epi32(halves), 1), halves));
    }
    if (i < count)
        reversible_kernels_plain.unpack(out + i, packed + i, packing, gain, count - i);
}

static void copy_wholes(Sample *out, const Sample *row, float gain, size_t count)
{
    reversible_kernels_plain.scale(out, row, gain, count);
}

static void lift_wholes(Sample *row, const Sample *a, const Sample *b, int done, size_t count)
{
    size_t i = 0;
    for (; i + WIDTH <= count; i += WIDTH) {
        __m256i sum = _mm256_add_epi32(wholes(a + i), wholes(b + i));
        __m256i quarter = _mm256_srai_epi32(_mm256_add_epi32(sum, _mm256_set1_epi32(2)), 2);
        store_wholes(row + i, done ? _mm256_add_epi32(wholes(row + i), _mm256_srai_epi32(sum, 1))
                                   : _mm256_sub_epi32(wholes(row + i), quarter));
    }
    reversible_kernels_plain.lift(row + i, a + i, b + i, done, count - i);
}

static void interleave_wholes(Sample *out, const Sample *even, const Sample *odd, float gain,
                              size_t pairs)
{
    size_t i = 0;
    for (; i + WIDTH <= pairs; i += WIDTH)
        store_interleaved(out + 2 * i, reals(even + i), reals(odd + i));
    reversible_kernels_plain.interleave(out + 2 * i, even + i, odd + i, gain, pairs - i);
}

static void wholes_to_bytes(uint8_t *out, const Sample *row, size_t count)
{
    size_t i = 0;
    for (; i + WIDTH <= count; i += WIDTH)
        store_bytes(out + i, wholes(row + i));
    reversible_kernels_plain.to_bytes(out + i, row + i, count - i);
}

static void wholes_to_colour(uint8_t *const out[3], const Sample *const rows[3], size_t count)
{
    size_t i = 0;
    for (; i + WIDTH <= count; i += WIDTH) {
        __m256i blue_excess = wholes(rows[1] + i);
        __m256i red_excess = wholes(rows[2] + i);
        __m256i quarter = _mm256_srai_epi32(_mm256_add_epi32(blue_excess, red_excess), 2);
        __m256i green = _mm256_sub_epi32(wholes(rows[0] + i), quarter);
        store_bytes(out[0] + i, _mm256_add_epi32(green, red_excess));
        store_bytes(out[1] + i, green);
        store_bytes(out[2] + i, _mm256_add_epi32(green, blue_excess));
    }
    finish_colour(&reversible_kernels_plain, out, rows, i, count);
}

static const WaveletKernels reversible = {
    2,           dequantise_wholes, unpack_wholes,   copy_wholes,
    lift_wholes, interleave_wholes, wholes_to_bytes, wholes_to_colour};

const DecoderKernels decoder_kernels_avx2 = {block_decoder_bmi2, pack, &irreversible, &reversible};

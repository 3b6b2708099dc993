#include "image/jpeg2000/decoder/kernels.h"

#include <math.h>
#include <string.h>

#include "core/base/macros.h"

static int32_t signed_value(uint32_t quantised)
{
    int32_t magnitude = (int32_t)(quantised & INT32_MAX);
    return quantised > INT32_MAX ? -magnitude : magnitude;
}

static void pack(int16_t *out, const Sample *samples, int shift, size_t count)
{
    for (size_t i = 0; i < count; i++)
        out[i] = (int16_t)(signed_value(samples[i].quantised) >> shift);
}

static void dequantise_reals(Sample *samples, float step, size_t count)
{
    for (size_t i = 0; i < count; i++)
        samples[i].real = (float)signed_value(samples[i].quantised) * (step / 2);
}

static void unpack_reals(Sample *out, const int16_t *packed, Packing packing, float gain,
                         size_t count)
{
    for (size_t i = 0; i < count; i++)
        out[i].real = (float)(packed[i] * (1 << packing.shift)) * (packing.step / 2) * gain;
}

static void scale_reals(Sample *out, const Sample *row, float gain, size_t count)
{
    for (size_t i = 0; i < count; i++)
        out[i].real = row[i].real * gain;
}

static void lift_reals(Sample *row, const Sample *a, const Sample *b, int done, size_t count)
{
    float factor = lift_factors[LIFT_COUNT - 1 - done];
    for (size_t i = 0; i < count; i++)
        row[i].real -= factor * (a[i].real + b[i].real);
}

static void interleave_reals(Sample *out, const Sample *even, const Sample *odd, float gain,
                             size_t pairs)
{
    for (size_t i = 0; i < pairs; i++) {
        out[2 * i].real = even[i].real * gain;
        out[2 * i + 1].real = odd[i].real * gain;
    }
}

static uint8_t byte_of_real(float value)
{
    return (uint8_t)(lrintf(CLAMP(value, -SAMPLE_MIDDLE, SAMPLE_MIDDLE - 1)) + SAMPLE_MIDDLE);
}

static void reals_to_bytes(uint8_t *out, const Sample *row, size_t count)
{
    for (size_t i = 0; i < count; i++)
        out[i] = byte_of_real(row[i].real);
}

static void reals_to_colour(uint8_t *const out[3], const Sample *const rows[3], size_t count)
{
    for (size_t i = 0; i < count; i++) {
        float y = rows[0][i].real;
        float cb = rows[1][i].real;
        float cr = rows[2][i].real;
        out[0][i] = byte_of_real(y + RED_FROM_CR * cr);
        out[1][i] = byte_of_real(y + GREEN_FROM_CB * cb + GREEN_FROM_CR * cr);
        out[2][i] = byte_of_real(y + BLUE_FROM_CB * cb);
    }
}

const WaveletKernels irreversible_kernels_plain = {
    LIFT_COUNT, dequantise_reals, unpack_reals,   scale_reals,
    lift_reals, interleave_reals, reals_to_bytes, reals_to_colour};

static void dequantise_wholes(Sample *samples, float step, size_t count)
{
    (void)step;
    for (size_t i = 0; i < count; i++)
        samples[i].whole = (uint32_t)(signed_value(samples[i].quantised) / 2);
}

static void unpack_wholes(Sample *out, const int16_t *packed, Packing packing, float gain,
                          size_t count)
{
    (void)gain;
    for (size_t i = 0; i < count; i++)
        out[i].whole = (uint32_t)(packed[i] * (1 << packing.shift) / 2);
}

static void copy_wholes(Sample *out, const Sample *row, float gain, size_t count)
{
    (void)gain;
    memcpy(out, row, count * sizeof *out);
}

static uint32_t shift_down(uint32_t whole, int bits)
{
    return (uint32_t)((int32_t)whole >> bits);
}

/* Equations F-5 and F-6. */
static void lift_wholes(Sample *row, const Sample *a, const Sample *b, int done, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        uint32_t sum = a[i].whole + b[i].whole;
        row[i].whole += done ? shift_down(sum, 1) : -shift_down(sum + 2, 2);
    }
}

static void interleave_wholes(Sample *out, const Sample *even, const Sample *odd, float gain,
                              size_t pairs)
{
    (void)gain;
    for (size_t i = 0; i < pairs; i++) {
        out[2 * i] = even[i];
        out[2 * i + 1] = odd[i];
    }
}

static uint8_t byte_of_whole(uint32_t whole)
{
    return (uint8_t)(CLAMP((int32_t)whole, -SAMPLE_MIDDLE, SAMPLE_MIDDLE - 1) + SAMPLE_MIDDLE);
}

static void wholes_to_bytes(uint8_t *out, const Sample *row, size_t count)
{
    for (size_t i = 0; i < count; i++)
        out[i] = byte_of_whole(row[i].whole);
}

static void wholes_to_colour(uint8_t *const out[3], const Sample *const rows[3], size_t count)
{
    for (size_t i = 0; i < count; i++) {
        uint32_t blue_excess = rows[1][i].whole;
        uint32_t red_excess = rows[2][i].whole;
        uint32_t green = rows[0][i].whole - shift_down(blue_excess + red_excess, 2);
        out[0][i] = byte_of_whole(green + red_excess);
        out[1][i] = byte_of_whole(green);
        out[2][i] = byte_of_whole(green + blue_excess);
    }
}

const WaveletKernels reversible_kernels_plain = {
    2,           dequantise_wholes, unpack_wholes,   copy_wholes,
    lift_wholes, interleave_wholes, wholes_to_bytes, wholes_to_colour};

const DecoderKernels decoder_kernels_plain = {
    block_decoder_plain, pack, &irreversible_kernels_plain, &reversible_kernels_plain};

const DecoderKernels *decoder_kernels_for(CpuLevel level)
{
#ifdef HAVE_AVX2
    if (level >= CPU_AVX2)
        return &decoder_kernels_avx2;
#endif
    (void)level;
    return &decoder_kernels_plain;
}

#include "bake/compose/kernels.h"

#include "core/base/macros.h"

static uint8_t over_255(unsigned product)
{
    return (uint8_t)((product + 128) * 257 >> 16);
}

static uint8_t over_256(unsigned sum)
{
    return (uint8_t)((sum + 128) >> 8);
}

static void add(uint8_t *frame, const uint8_t *source, size_t count)
{
    for (size_t i = 0; i < count; i++)
        frame[i] = (uint8_t)MIN(frame[i] + source[i], 255);
}

static void multiply(uint8_t *frame, const uint8_t *source, size_t count)
{
    for (size_t i = 0; i < count; i++)
        frame[i] = over_255((unsigned)frame[i] * source[i]);
}

static void scale(uint8_t *out, const uint8_t *source, uint8_t factor, size_t count)
{
    for (size_t i = 0; i < count; i++)
        out[i] = over_255((unsigned)source[i] * factor);
}

static void blend(uint8_t *frame, const uint8_t *source, uint8_t tint, const uint8_t *weights,
                  size_t count)
{
    for (size_t i = 0; i < count; i++) {
        unsigned tinted = over_255((unsigned)source[i] * tint);
        unsigned sum = over_255(tinted * weights[i]) + over_255(frame[i] * (255U - weights[i]));
        frame[i] = (uint8_t)MIN(sum, 255);
    }
}

static void gate(uint8_t *out, const uint8_t *weights, const uint8_t *alpha, uint8_t least,
                 size_t count)
{
    for (size_t i = 0; i < count; i++)
        out[i] = alpha[i] >= least ? weights[i] : 0;
}

static void mask(uint8_t *mask, const uint8_t *coverage, size_t count)
{
    for (size_t i = 0; i < count; i++)
        mask[i] = (uint8_t)(mask[i] * (coverage[i] + 1) >> 8);
}

static void mix(uint8_t *out, const uint8_t *above, const uint8_t *below, uint8_t weight,
                size_t count)
{
    for (size_t i = 0; i < count; i++)
        out[i] = over_256(above[i] * (256U - weight) + below[i] * (unsigned)weight);
}

static void widen(uint8_t *out, const uint8_t *source, const Taps *taps, size_t count)
{
    for (size_t x = 0; x < count; x++) {
        const uint8_t *group = source + taps->bases[x / TAP_GROUP];
        const uint8_t *offsets = taps->offsets + 2 * x;
        const uint8_t *weights = taps->weights + 2 * x;
        out[x] =
            over_256((unsigned)(group[offsets[0]] * weights[0] + group[offsets[1]] * weights[1]));
    }
}

static Range range(const uint8_t *source, size_t count)
{
    Range range = {255, 0};
    for (size_t i = 0; i < count; i++) {
        range.low = MIN(range.low, source[i]);
        range.high = MAX(range.high, source[i]);
    }
    return range;
}

static void look_up(uint8_t *out, const uint8_t *source, const uint8_t table[256], size_t count)
{
    for (size_t i = 0; i < count; i++)
        out[i] = table[source[i]];
}

static void halve(uint8_t *out, const uint8_t *above, const uint8_t *below, size_t count)
{
    for (size_t i = 0; i < count; i++)
        out[i] =
            (uint8_t)((above[2 * i] + above[2 * i + 1] + below[2 * i] + below[2 * i + 1] + 2) / 4);
}

const Kernels kernels_plain = {add, multiply, scale, blend,   gate, mask,
                               mix, widen,    range, look_up, halve};

const Kernels *kernels_for(CpuLevel level)
{
#ifdef HAVE_AVX2
    if (level >= CPU_AVX2)
        return &kernels_avx2;
#endif
    (void)level;
    return &kernels_plain;
}

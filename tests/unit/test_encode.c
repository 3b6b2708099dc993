/* The whole encoder. test_block_coding.c has its tier 1 alone. */
#include <math.h>
#include <string.h>

#include "image/jpeg2000/encoder/encoder.h"
#include "image/jpeg2000/encoder/fixed_wavelet.h"
#include "image/jpeg2000/encoder/wavelet.h"
#include "image/jpeg2000/openjpeg/openjpeg_decoder.h"
#include "tests/unit/suite.h"

static Bytes encode(Fixture *t, const Image *bake, int quality, CpuLevel cpu, Pool *pool)
{
    Buffer file = {0};
    bool ok = encoder_encode(&file, bake, (EncoderSettings){quality}, cpu, pool, &t->err);
    Bytes bytes = arena_adopt(t->arena, &file);
    REQUIRE(ok);
    return bytes;
}

typedef void Painter(Fixture *t, uint8_t *plane, size_t size);

/* Runs of one value, of random length, with some noise over them. */
static void paint_runs(Fixture *t, uint8_t *plane, size_t size)
{
    uint32_t grain = 1 + random_below(t, 3) * random_below(t, 20);
    uint32_t run = 1 + random_below(t, 3000);
    uint32_t level = 0;
    for (size_t i = 0; i < size * size; i++) {
        level = random_below(t, run) ? level : random_below(t, 257 - grain);
        plane[i] = (uint8_t)(level + random_below(t, grain));
    }
}

static void paint_noise(Fixture *t, uint8_t *plane, size_t size)
{
    memcpy(plane, random_bytes(t, size * size), size * size);
}

/* Black and white in a tartan of random widths, which holds the patterns that the filters gain on.
 */
static void paint_tartan(Fixture *t, uint8_t *plane, size_t size)
{
    uint8_t *threads = arena_alloc(t->arena, size, 1);
    for (size_t i = 0, colour = 0; i < size; colour = ~colour)
        for (uint32_t left = 1 + random_below(t, 3); left > 0 && i < size; left--)
            threads[i++] = (uint8_t)colour;
    uint8_t inversion = random_below(t, 2) ? 255 : 0;
    for (size_t y = 0; y < size; y++)
        for (size_t x = 0; x < size; x++)
            plane[y * size + x] = threads[x] ^ threads[y] ^ inversion;
}

static void paint_dots(Fixture *t, uint8_t *plane, size_t size)
{
    memset(plane, 0, size * size);
    for (uint32_t left = random_below(t, 20); left > 0; left--)
        plane[random_below(t, (uint32_t)(size * size))] = 255;
}

static Image *painted(Fixture *t, int size, Painter *paint)
{
    Image *bake = shared_give(t->arena, image_new((ImageShape){size, size, IMAGE_RGBAM}));
    for (int c = 0; c < IMAGE_RGBAM; c++)
        paint(t, bake->planes[c], (size_t)size);
    return bake;
}

static void expect_quality(Fixture *t, const Image *bake, Bytes file, int quality)
{
    const Image *seen = shared_give(t->arena, openjpeg_decode(file, 0, &t->err));
    REQUIRE(seen && memcmp(&seen->shape, &bake->shape, sizeof seen->shape) == 0);
    size_t area = image_area(bake->shape);
    for (int c = 0; c < IMAGE_RGBAM; c++) {
        double sum = 0;
        for (size_t i = 0; i < area; i++)
            sum += (seen->planes[c][i] - bake->planes[c][i]) *
                   (seen->planes[c][i] - bake->planes[c][i]);
        REQUIRE(sum / (double)area <= 255 * 255 / pow(10, quality / 10.0));
    }
}

static void check_every_path(Fixture *t, const Image *bake, int quality, Pool *pool)
{
    Bytes plain = encode(t, bake, quality, CPU_PLAIN, NULL);
    expect_quality(t, bake, plain, quality);
    for (CpuLevel cpu = CPU_AVX2; cpu <= cpu_level(); cpu++)
        expect_bytes(encode(t, bake, quality, cpu, NULL), plain);
    expect_bytes(encode(t, bake, quality, cpu_level(), pool), plain);
}

TEST(every_path_writes_the_same_bytes_at_every_quality_and_openjpeg_reads_them)
{
    static Painter *const painters[] = {paint_runs, paint_noise, paint_tartan, paint_dots};
    Pool *pool = pool_new(t->arena, 3);
    for (int quality = ENCODER_LEAST_QUALITY; quality <= ENCODER_MOST_QUALITY; quality++)
        check_every_path(t, painted(t, 64 << quality % 3, painters[quality % COUNT_OF(painters)]),
                         quality, pool);
}

TEST(every_path_writes_the_same_bytes_for_large_bakes)
{
    Pool *pool = pool_new(t->arena, 3);
    check_every_path(t, painted(t, 512, paint_noise), ENCODER_DEFAULT_QUALITY, pool);
    check_every_path(t, painted(t, 1024, paint_runs), ENCODER_LEAST_QUALITY, pool);
    Image *largest = painted(t, 2048, paint_dots);
    paint_tartan(t, largest->planes[PLANE_MASK], 2048);
    check_every_path(t, largest, ENCODER_DEFAULT_QUALITY, pool);
}

/* In the standard's units. */
static float coefficient_at(const Band *band, size_t x, size_t y)
{
    size_t at = y * band->pitch + x;
    return (band->fixed ? (float)band->fixed[at] : band->floats[at]) * band->scale;
}

static float largest_difference(const Component *first, const Component *second)
{
    float largest = 0;
    for (int b = 0; b < component_band_count(first); b++)
        for (size_t y = 0; y < (size_t)first->bands[b].size; y++)
            for (size_t x = 0; x < (size_t)first->bands[b].size; x++)
                largest = fmaxf(largest, fabsf(coefficient_at(&first->bands[b], x, y) -
                                               coefficient_at(&second->bands[b], x, y)));
    return largest;
}

TEST(sixteen_bits_hold_the_wavelet_of_the_harshest_pictures)
{
    for (int round = 0; round < 12; round++) {
        uint8_t *plane = arena_alloc(t->arena, 512, 512);
        paint_tartan(t, plane, 512);
        WaveletSource source = {512, 5, {plane, plane, plane}, (const float[]){1, 0, 0, -128}};
        Component exact;
        wavelet_transform(&exact, source, encoder_kernels_for(CPU_PLAIN));
        arena_defer(t->arena, free, exact.memory);
        Component fixed;
        source.is_fixed = true;
        wavelet_transform(&fixed, source, encoder_kernels_for(round % (cpu_level() + 1)));
        arena_defer(t->arena, free, fixed.memory);
        REQUIRE(largest_difference(&exact, &fixed) < 1);
    }
}

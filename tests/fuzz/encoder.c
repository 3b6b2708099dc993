#include "tests/fuzz/encoder.h"

#include <math.h>
#include <stdio.h>

#include "image/jpeg2000/encoder/encoder.h"
#include "image/jpeg2000/openjpeg/openjpeg_decoder.h"

/* The input starts with these bytes. The rest is pixels, which are repeated to fill the bake. */
enum { AT_SIZE, AT_QUALITY, AT_ROW_SHIFT, AT_PLANE_SHIFT, HEADER_SIZE };

enum { SIZE_COUNT = 3 }; /* the third has levels in 16 bits */

static void promise(bool kept, const char *what)
{
    if (!kept) {
        fprintf(stderr, "broken: %s\n", what);
        abort();
    }
}

static const Image *bake_of(Arena *arena, Bytes input)
{
    int size = 64 << input.data[AT_SIZE] % SIZE_COUNT;
    Image *bake = shared_give(arena, image_new((ImageShape){size, size, IMAGE_RGBAM}));
    Bytes pixels = bytes_after(input, HEADER_SIZE);
    for (size_t c = 0; c < IMAGE_RGBAM; c++) {
        uint8_t *out = bake->planes[c];
        for (size_t y = 0; y < (size_t)size; y++) {
            size_t start = c * input.data[AT_PLANE_SHIFT] + y * input.data[AT_ROW_SHIFT];
            for (size_t x = 0; x < (size_t)size; x++)
                *out++ = pixels.data[(start + x) % pixels.size];
        }
    }
    return bake;
}

static Bytes encode(Arena *arena, const Image *bake, int quality, CpuLevel cpu, Error *err)
{
    Buffer file = {0};
    promise(encoder_encode(&file, bake, (EncoderSettings){quality}, cpu, NULL, err),
            "any bake can be encoded");
    return arena_adopt(arena, &file);
}

static double lowest_psnr(const Image *bake, const Image *seen)
{
    size_t area = image_area(bake->shape);
    double worst = 0;
    for (int c = 0; c < IMAGE_RGBAM; c++) {
        int64_t sum = 0;
        for (size_t i = 0; i < area; i++) {
            int error = seen->planes[c][i] - bake->planes[c][i];
            sum += error * error;
        }
        worst = fmax(worst, (double)sum / (double)area);
    }
    return worst > 0 ? 10 * log10(255 * 255 / worst) : INFINITY;
}

void fuzz_encoder(Arena *arena, Bytes input, Error *err)
{
    if (input.size <= HEADER_SIZE)
        return;
    const Image *bake = bake_of(arena, input);
    int quality = ENCODER_LEAST_QUALITY +
                  input.data[AT_QUALITY] % (ENCODER_MOST_QUALITY + 1 - ENCODER_LEAST_QUALITY);
    Bytes plain = encode(arena, bake, quality, CPU_PLAIN, err);
    for (CpuLevel cpu = CPU_AVX2; cpu <= cpu_level(); cpu++)
        promise(bytes_equal(encode(arena, bake, quality, cpu, err), plain),
                "every CPU level writes the same bytes");

    const Image *seen = shared_give(arena, openjpeg_decode(plain, 0, err));
    promise(seen != NULL, "OpenJPEG reads the bake");
    promise(lowest_psnr(bake, seen) >= quality, "every channel has the quality");
}

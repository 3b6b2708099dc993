#include <string.h>

#include "bake/encode/encoder.h"
#include "tests/unit/suite.h"

static Bytes encode(Fixture *t, const Image *bake, int quality, CpuLevel cpu, Pool *pool)
{
    Buffer file = {0};
    bool ok = encoder_encode(&file, bake, (EncoderSettings){quality}, cpu, pool, &t->err);
    Bytes bytes = arena_adopt(t->arena, &file);
    REQUIRE(ok);
    return bytes;
}

/* Runs of one value, of random length, with some noise over them. */
static const Image *random_bake(Fixture *t, int size)
{
    Image *bake = shared_give(t->arena, image_new((ImageShape){size, size, IMAGE_BAKE}));
    for (int c = 0; c < IMAGE_BAKE; c++) {
        uint32_t grain = 1 + random_below(t, 3) * random_below(t, 20);
        uint32_t run = 1 + random_below(t, 3000);
        uint32_t level = 0;
        for (size_t i = 0; i < image_area(bake->shape); i++) {
            level = random_below(t, run) ? level : random_below(t, 257 - grain);
            bake->planes[c][i] = (uint8_t)(level + random_below(t, grain));
        }
    }
    return bake;
}

TEST(codestream_depends_on_neither_kernels_nor_threads)
{
    Pool *pool = pool_new(t->arena, 3);
    for (int round = 0; round < 24; round++) {
        const Image *bake = random_bake(t, 64 << round % 4);
        int quality = ENCODER_LEAST_QUALITY + round;
        expect_bytes(encode(t, bake, quality, cpu_level(), pool),
                     encode(t, bake, quality, CPU_PLAIN, NULL));
    }
}

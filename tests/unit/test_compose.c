#include <string.h>

#include "bake/compose/compositor.h"
#include "bake/compose/prune.h"
#include "bake/compose/stretch.h"
#include "tests/unit/suite.h"

enum { PAIRS = 256 * 256, FRAME = 64 };

static const Kernels *vector_kernels(void)
{
    if (cpu_level() == CPU_PLAIN)
        skip();
    return kernels_for(cpu_level());
}

/* Runs one call with both sets of kernels, on two copies of `a` as `out`. */
#define EXPECT_SAME(call)                                  \
    do {                                                   \
        uint8_t *out = memcpy(plain_out, a, PAIRS);        \
        kernels_plain.call;                                \
        out = memcpy(vector_out, a, PAIRS);                \
        vector->call;                                      \
        assert_memory_equal(plain_out, vector_out, PAIRS); \
    } while (0)

TEST(vector_kernels_match_plain_on_every_pair_of_bytes)
{
    const Kernels *vector = vector_kernels();
    uint8_t *a = random_bytes(t, PAIRS);
    uint8_t *b = random_bytes(t, PAIRS);
    uint8_t *plain_out = random_bytes(t, PAIRS);
    uint8_t *vector_out = random_bytes(t, PAIRS);
    const uint8_t *noise = random_bytes(t, PAIRS);
    for (size_t i = 0; i < PAIRS; i++) {
        a[i] = (uint8_t)i;
        b[i] = (uint8_t)(i >> 8);
    }
    EXPECT_SAME(add(out, b, PAIRS));
    EXPECT_SAME(multiply(out, b, PAIRS));
    EXPECT_SAME(mask(out, b, PAIRS));
    for (unsigned value = 1; value < 256; value += value < 250 ? 7 : 1) {
        EXPECT_SAME(scale(out, noise, (uint8_t)value, PAIRS));
        EXPECT_SAME(blend(out, noise, (uint8_t)value, b, PAIRS));
        EXPECT_SAME(gate(out, noise, a, (uint8_t)value, PAIRS));
        EXPECT_SAME(mix(out, a, b, (uint8_t)value, PAIRS));
    }
    for (size_t count = 1; count < 200; count++) {
        EXPECT_SAME(look_up(out, noise + count, noise, count));
        EXPECT_SAME(halve(out, noise + count, noise + 1000, count));
        Range expected = kernels_plain.range(noise + 3 * count, count);
        Range actual = vector->range(noise + 3 * count, count);
        assert_memory_equal(&expected, &actual, sizeof actual);
    }
    for (int width = 1; width < 256; width++) {
        const Stretch *stretch = stretch_new(t->arena, (ImageShape){width, 1, 1}, 256);
        EXPECT_SAME(widen(out, noise, &stretch->taps, 256));
    }
}

typedef struct {
    Recipe recipe;
    const Image *images[8];
} Scene;

static const Image *random_image(Fixture *t, int largest)
{
    ImageShape shape = {1 + (int)random_below(t, (uint32_t)largest),
                        1 + (int)random_below(t, (uint32_t)largest), 1 + (int)random_below(t, 4)};
    Image *image = shared_give(t->arena, image_new(shape));
    size_t area = image_area(shape);
    for (int c = 0; c < shape.channels; c++) {
        memcpy(image->planes[c], random_bytes(t, area), area);
        memset(image->planes[c], random_below(t, 2) ? 255 : 0, random_below(t, (uint32_t)area));
    }
    return image;
}

static Step random_step(Fixture *t, const Scene *scene)
{
    Step step = {.kind = random_below(t, STEP_COPY_MASK),
                 .image = (int)random_below(t, COUNT_OF(scene->images) + 3) - 3};
    step.image = step.kind == STEP_MASK ? RECIPE_NO_IMAGE : MAX(step.image, RECIPE_NO_IMAGE);
    memcpy(step.colour, random_bytes(t, 4), 4);
    step.colour[PLANE_ALPHA] =
        (uint8_t[]){0, 255, 255, step.colour[PLANE_ALPHA]}[random_below(t, 4)];
    if (step.image == RECIPE_NO_IMAGE)
        return step;
    step.skips_faint = step.kind > STEP_MASK && random_below(t, 2);
    step.grey_is_alpha =
        scene->images[step.image]->shape.channels == IMAGE_GREY && random_below(t, 2);
    if (step.kind < STEP_MASK && random_below(t, 2)) {
        uint8_t *ramp = arena_alloc(t->arena, RAMP_SIZE, 1);
        int start = (int)random_below(t, 600) - 300;
        for (int i = 0; i < RAMP_SIZE; i++)
            ramp[i] = (uint8_t)CLAMP(4 * (i - start), 0, 255);
        step.ramp = ramp;
    }
    return step;
}

static Scene random_scene(Fixture *t, int size)
{
    Scene scene = {.recipe.size = size};
    Recipe *recipe = &scene.recipe;
    for (size_t i = 0; i < COUNT_OF(scene.images); i++) {
        scene.images[i] = random_image(t, i % 2 ? FRAME : 3 * FRAME);
        *ARENA_APPEND(t->arena, recipe->images, recipe->image_count) =
            (RecipeImage){.digest = {{(uint8_t)i}}, .facts.shape = scene.images[i]->shape};
    }
    for (uint32_t n = 1 + random_below(t, 12); n > 0; n--)
        *ARENA_APPEND(t->arena, recipe->steps, recipe->step_count) = random_step(t, &scene);
    return scene;
}

/* Draws in two runs, split at a random step. An image's digest holds its number in the scene. */
static const Image *draw(Fixture *t, const Scene *scene, const Recipe *recipe,
                         const Kernels *kernels, Pool *pool)
{
    const Image *images[COUNT_OF(scene->images)];
    for (size_t i = 0; i < recipe->image_count; i++)
        images[i] = scene->images[recipe->images[i].digest.bytes[0]];
    Image *frame = shared_give(t->arena, compositor_new_frame(recipe));
    size_t split = random_below(t, (uint32_t)recipe->step_count + 1);
    compositor_draw(frame, (CompositorRun){recipe, 0, split, images}, kernels, pool);
    compositor_draw(frame, (CompositorRun){recipe, split, recipe->step_count, images}, kernels,
                    pool);
    return frame;
}

static void expect_same_pixels(const Image *a, const Image *b)
{
    for (int c = 0; c < IMAGE_RGBAM; c++)
        assert_true(memcmp(a->planes[c], b->planes[c], image_area(a->shape)) == 0);
}

TEST(pixels_depend_on_neither_kernels_nor_threads)
{
    const Kernels *vector = vector_kernels();
    Pool *pool = pool_new(t->arena, 3);
    for (int round = 0; round < 40; round++) {
        Scene scene = random_scene(t, FRAME << round % 4);
        expect_same_pixels(draw(t, &scene, &scene.recipe, &kernels_plain, NULL),
                           draw(t, &scene, &scene.recipe, vector, pool));
    }
}

TEST(pruning_and_storing_a_recipe_change_no_pixel)
{
    const Kernels *kernels = kernels_for(cpu_level());
    size_t dropped = 0;
    for (int round = 0; round < 400; round++) {
        Scene scene = random_scene(t, FRAME);
        Buffer stored = {0};
        recipe_write(&stored, prune(t->arena, &scene.recipe));
        const Recipe *pruned = recipe_read(t->arena, arena_adopt(t->arena, &stored), &t->err);
        REQUIRE(pruned);
        dropped += scene.recipe.step_count - pruned->step_count;
        expect_same_pixels(draw(t, &scene, &scene.recipe, kernels, NULL),
                           draw(t, &scene, pruned, kernels, NULL));
    }
    assert_true(dropped > 400);
}

/*
 * Times the stages of baking on one thread, and OpenJPEG doing the same work, and prints the
 * figures as JSON for bench.py. Each time is the median of several rounds, in milliseconds.
 *
 * usage: bench-stages CHARACTER ASSETS FILE...
 */
#include <math.h>
#include <stdio.h>

#include "api/pipeline.h"
#include "bake/asset/folder.h"
#include "bake/compose/compositor.h"
#include "core/base/clock.h"
#include "core/base/file.h"
#include "core/format/json.h"
#include "image/image_file.h"
#include "image/jpeg2000/openjpeg/openjpeg_decoder.h"
#include "image/jpeg2000/openjpeg/openjpeg_encoder.h"

enum { SLOW_ROUNDS = 3, FAST_ROUNDS = 15 };

static int compare_times(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

#define TIME(total, rounds, statement)                      \
    do {                                                    \
        double times[rounds];                               \
        for (int round = 0; round < (rounds); round++) {    \
            double started = clock_seconds();               \
            statement;                                      \
            times[round] = clock_seconds() - started;       \
        }                                                   \
        qsort(times, rounds, sizeof *times, compare_times); \
        (total) += 1000 * times[(rounds) / 2];              \
    } while (0)

typedef struct {
    Arena *arena;
    Error err;
    Textures textures; /* all that the baked slots name */
    double decode, composite, upper_plain, upper_vector;
    double encode, encode_linden, encode_equal;
    double bytes, bytes_linden, bytes_equal, worst_size_ratio;
} Bench;

static void *need(Bench *bench, const void *result)
{
    if (!result || bench->err.code) {
        fprintf(stderr, "bench-stages: %s\n", bench->err.message);
        exit(EXIT_FAILURE);
    }
    return (void *)result;
}

static double squared_error(Bench *bench, const Image *bake, const Buffer *file)
{
    Image *decoded = need(bench, image_file_decode(buffer_bytes(file), &bench->err));
    double sum = 0;
    for (int c = 0; c < IMAGE_RGBAM; c++)
        for (size_t i = 0; i < image_area(bake->shape); i++)
            sum += pow(bake->planes[c][i] - decoded->planes[c][i], 2);
    shared_release(decoded);
    return sum;
}

static void encode_with_openjpeg(Bench *bench, Buffer *file, const Image *bake, const float *ratios,
                                 size_t count)
{
    file->size = 0;
    openjpeg_encode(file, bake, (OpenjpegSettings){false, ratios, count}, &bench->err);
}

/* Finds the smallest one-layer OpenJPEG file with no more error, over all five channels. */
static void compare_at_equal_error(Bench *bench, const Image *bake, const Buffer *ours)
{
    double error = squared_error(bench, bake, ours);
    float our_ratio = (float)(image_area(bake->shape) * IMAGE_RGBAM) / (float)ours->size;
    float good = our_ratio / 1.5F;
    float bad = our_ratio * 1.5F;
    Buffer file = {0};
    for (int i = 0; i < 7; i++) {
        float ratio = sqrtf(good * bad);
        encode_with_openjpeg(bench, &file, bake, &ratio, 1);
        *(squared_error(bench, bake, &file) <= error ? &good : &bad) = ratio;
    }
    TIME(bench->encode_equal, SLOW_ROUNDS, encode_with_openjpeg(bench, &file, bake, &good, 1));
    bench->bytes_equal += (double)file.size;
    bench->worst_size_ratio = fmax(bench->worst_size_ratio, (double)ours->size / (double)file.size);
    buffer_free(&file);
}

static void time_encoders(Bench *bench, const Image *bake)
{
    static const float lindens[] = {8192, 2048, 512, 128, 32, 8};
    size_t layers = bake->shape.width >= 2048 ? 6 : bake->shape.width >= 1024 ? 5 : 4;
    Buffer file = {0};
    TIME(bench->encode_linden, SLOW_ROUNDS,
         encode_with_openjpeg(bench, &file, bake, lindens + COUNT_OF(lindens) - layers, layers));
    bench->bytes_linden += (double)file.size;
    EncoderSettings settings = {ENCODER_DEFAULT_QUALITY};
    TIME(bench->encode, FAST_ROUNDS,
         (file.size = 0, encoder_encode(&file, bake, settings, cpu_level(), NULL, &bench->err)));
    bench->bytes += (double)file.size;
    if (!getenv("KILN_BENCH_QUICK"))
        compare_at_equal_error(bench, bake, &file);
    buffer_free(&file);
}

static void time_slot(Bench *bench, Slot slot, const Recipe *recipe)
{
    const Image **images = arena_alloc(bench->arena, recipe->image_count, sizeof(Image *));
    for (size_t i = 0; i < recipe->image_count; i++)
        images[i] =
            need(bench, shared_give(bench->arena,
                                    image_file_decode(recipe->images[i].file->bytes, &bench->err)));
    Image *frame = shared_give(bench->arena, compositor_new_frame(recipe));
    CompositorRun run = {recipe, 0, recipe->step_count, images};
    double before = bench->composite;
    TIME(bench->composite, FAST_ROUNDS,
         compositor_draw(frame, run, kernels_for(cpu_level()), NULL));
    if (slot == SLOT_UPPER) {
        bench->upper_vector = bench->composite - before;
        TIME(bench->upper_plain, SLOW_ROUNDS, compositor_draw(frame, run, &kernels_plain, NULL));
    }
    time_encoders(bench, frame);
}

static bool time_slots(void *context, Appearance *appearance, Error *err)
{
    Bench *bench = context;
    for (Slot slot = 0; slot < SLOT_COUNT; slot++) {
        if (appearance->bakes[slot].state == BAKE_BAKED) {
            plan_want_textures(appearance->avatar, slot, &bench->textures);
            time_slot(bench, slot, appearance->bakes[slot].recipe);
        }
    }
    const Textures *textures = &bench->textures;
    const Blob **files = arena_alloc(bench->arena, textures->count, sizeof(Blob *));
    if (!assets_fetch(appearance->assets, bench->arena, textures->ids, textures->count, files, err))
        return false;
    for (size_t i = 0; i < textures->count; i++)
        if (files[i])
            TIME(bench->decode, SLOW_ROUNDS,
                 shared_release(openjpeg_decode(files[i]->bytes, 0, err)));
    return !err->code;
}

int main(int argc, char **argv)
{
    if (argc < 4) {
        fputs("usage: bench-stages CHARACTER ASSETS FILE...\n", stderr);
        return 2;
    }
    memory_tune();
    Arena *arena = arena_new();
    Bench bench = {.arena = arena, .textures.arena = arena};
    const Character *character = need(&bench, character_load(arena, argv[1], NULL, &bench.err));
    Assets assets = {0};
    folder_add_to(&assets, arena, argv[2], (FolderReading){cache_new(arena, 0)}, &bench.err);
    Request *request = need(&bench, request_new(arena));
    for (int i = 3; i < argc; i++)
        request_add_file(request, argv[i],
                         need(&bench, shared_give(arena, file_read(argv[i], &bench.err))),
                         &bench.err);
    Pipeline *pipeline = need(&bench, pipeline_resolve(request, character, &assets, &bench.err));
    const Baker *baker =
        baker_new(arena, (BakerSettings){.workers = 1, .side_limit = IMAGE_SIDE_LIMIT});
    pipeline_bake(pipeline, baker, time_slots, &bench, &bench.err);
    need(&bench, pipeline);

    json_t *figures =
        json_pack("{ss sf sf sf sf sf sf sf sf sf sf sf}", "kernels", cpu_level_name(cpu_level()),
                  "decode", bench.decode, "composite", bench.composite, "upper_plain",
                  bench.upper_plain, "upper_vector", bench.upper_vector, "encode", bench.encode,
                  "encode_linden", bench.encode_linden, "encode_equal", bench.encode_equal, "bytes",
                  bench.bytes, "bytes_linden", bench.bytes_linden, "bytes_equal", bench.bytes_equal,
                  "worst_size_ratio", bench.worst_size_ratio);
    json_dumpf(json_give(arena, figures), stdout, JSON_INDENT(1) | JSON_REAL_PRECISION(7));
    arena_free(arena);
    return EXIT_SUCCESS;
}

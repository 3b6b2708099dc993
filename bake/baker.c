#include "bake/baker.h"

#include <string.h>

#include "bake/decode/decoder.h"
#include "bake/image/openjpeg_decoder.h"
#include "bake/image/png.h"
#include "bake/recipe_files.h"
#include "bake/recipe_images.h"
#include "core/base/clock.h"

/* In bytes. OpenJPEG holds a sample in four, and its encoder holds three copies. */
enum { LOSSLESS_SAMPLE_COST = 13 };

const OutputInfo *baker_output_info(Output output)
{
    static const OutputInfo outputs[OUTPUT_COUNT] = {
        [OUTPUT_J2C] = {"j2c", ".j2c", "image/x-j2c"},
        [OUTPUT_PNG] = {"png", ".png", "image/png"},
        [OUTPUT_MASK_PNG] = {"mask_png", ".mask.png", "image/png"},
    };
    return &outputs[output];
}

bool baker_parse_format(const char *name, unsigned *outputs, Error *err)
{
    bool png = strcmp(name, "png") == 0;
    if (!png && strcmp(name, "j2c") != 0)
        return FAIL(err, ERROR_INVALID, "\"%.40s\" is neither png nor j2c", name);
    *outputs |= png ? WANT_PNG : WANT_J2C;
    return true;
}

Baker *baker_new(Arena *arena, BakerSettings settings)
{
    Baker *baker = ARENA_NEW(arena, Baker);
    *baker = (Baker){settings, pool_new(arena, settings.workers),
                     cache_new(arena, settings.cache_bytes), ARENA_NEW(arena, Quota)};
    pool_add_spare_seats(baker->pool, BAKER_SPARE_SEATS);
    baker->callers->limit = pool_size(baker->pool) + settings.queue_length;
    baker->codec_memory = gate_new(arena, MAX(pool_size(baker->pool), 1) * BAKER_CODEC_MEMORY);
    return baker;
}

static size_t frame_bytes(int size)
{
    return image_samples((ImageShape){size, size, IMAGE_BAKE});
}

size_t baker_memory_bound(const Baker *baker, size_t largest_file)
{
    int side = baker->settings.side_limit;
    size_t workers = pool_size(baker->pool);
    size_t codecs = workers * BAKER_CODEC_MEMORY;
    codecs = MAX(codecs, codec_decoding_cost((ImageShape){side, side, IMAGE_BAKE}, largest_file));
    if (baker->settings.encoder.quality == ENCODER_LOSSLESS)
        codecs = MAX(codecs, LOSSLESS_SAMPLE_COST * frame_bytes(RECIPE_LARGEST));
    return (workers + BAKER_SPARE_SEATS) * (BAKER_WORKER_MEMORY + BAKER_SMALL_CODEC_MEMORY) +
           codecs;
}

static bool needs_openjpeg(const Recipe *recipe)
{
    for (size_t i = 0; i < recipe->image_count; i++)
        if (recipe->images[i].facts.reader == READER_OPENJPEG)
            return true;
    return false;
}

static bool needs_salvage(const Recipe *recipe)
{
    for (size_t i = 0; i < recipe->image_count; i++)
        if (recipe->images[i].facts.reader == READER_KILN && recipe->images[i].facts.damage)
            return true;
    return false;
}

Uuid baker_id(const Baker *baker, const Recipe *recipe)
{
    Buffer content = {0};
    recipe_write(&content, recipe);
    encoder_describe(&content, baker->settings.encoder);
    buffer_printf(&content, ", decoder %d, ", DECODER_VERSION);
    if (needs_salvage(recipe))
        buffer_printf(&content, "salvage %d, ", DECODER_SALVAGE_VERSION);
    if (needs_openjpeg(recipe))
        openjpeg_describe(&content);
    Uuid id = digest_uuid(digest_of(buffer_bytes(&content)));
    buffer_free(&content);
    return id;
}

void baker_observe(const Baker *baker, Stage stage, double started)
{
    if (baker->settings.observe)
        baker->settings.observe(baker->settings.observer, stage, clock_seconds() - started);
}

CacheKey baker_note_key(Digest file, BakerNote note)
{
    struct {
        Digest digest;
        uint8_t note;
    } name = {file, (uint8_t)note};
    return digest_of((Bytes){(const uint8_t *)&name, sizeof name});
}

bool baker_reserve_for_codec(const Baker *baker, size_t bytes, Error *err)
{
    if (bytes <= BAKER_SMALL_CODEC_MEMORY)
        return true;
    if (!gate_enter(baker->codec_memory, bytes, pool_deadline()))
        return pool_fail_late(err);
    return true;
}

void baker_release_for_codec(const Baker *baker, size_t bytes)
{
    if (bytes > BAKER_SMALL_CODEC_MEMORY)
        gate_leave(baker->codec_memory, bytes);
}

/* After a failure it goes on decoding, to name every damaged texture. */
static Image *composite(const Baker *baker, const Recipe *recipe, Error *err)
{
    Image *frame = compositor_new_frame(recipe);
    CompositorRun run = {.recipe = recipe};
    do {
        Arena *arena = arena_new();
        recipe_images_gather(baker, arena, &run, err);
        if (!err->code) {
            double started = clock_seconds();
            if (!compositor_draw(frame, run, kernels_for(cpu_level()), baker->pool))
                pool_fail_late(err);
            baker_observe(baker, STAGE_COMPOSITE, started);
        }
        arena_free(arena);
        run.first = run.end;
    } while (run.first < recipe->step_count && err->code != ERROR_BUSY);
    if (err->code) {
        shared_release(frame);
        return NULL;
    }
    return frame;
}

static bool encode(const Baker *baker, const Image *frame, Buffer *file, Error *err)
{
    EncoderSettings settings = baker->settings.encoder;
    if (settings.quality != ENCODER_LOSSLESS)
        return encoder_encode(file, frame, settings, cpu_level(), baker->pool, err);

    /* Without the pool: a worker that holds this memory must not take on a task that needs it. */
    size_t cost = LOSSLESS_SAMPLE_COST * image_samples(frame->shape);
    if (!baker_reserve_for_codec(baker, cost, err))
        return false;
    bool ok = encoder_encode(file, frame, settings, cpu_level(), NULL, err);
    baker_release_for_codec(baker, cost);
    return ok;
}

static Blob *write_output(const Baker *baker, const Image *frame, Output output, Error *err)
{
    double started = clock_seconds();
    Buffer file = {0};
    if (output != OUTPUT_J2C) {
        Image picture = output == OUTPUT_PNG ? image_view(frame, PLANE_RED, IMAGE_RGBA)
                                             : image_view(frame, PLANE_MASK, IMAGE_GREY);
        png_write(&file, &picture);
    } else if (!encode(baker, frame, &file, err)) {
        buffer_free(&file);
        return NULL;
    }
    baker_observe(baker, output == OUTPUT_J2C ? STAGE_ENCODE : STAGE_PNG, started);
    return blob_from_buffer(&file);
}

typedef struct {
    BakeJob *job;
    const Baker *baker;
    Allowance *allowance;
    Error err;
} Task;

static Blob *make_file(Task *task, const Image *frame, Output output)
{
    if (clock_seconds() >= pool_deadline()) {
        pool_fail_late(&task->err);
        return NULL;
    }
    Blob *file = write_output(task->baker, frame, output, &task->err);
    if (!file)
        return NULL;
    if (allowance_charge(task->allowance, file->bytes.size, &task->err))
        return file;
    shared_release(file);
    return NULL;
}

static void run_task(void *tasks, size_t index)
{
    Task *task = (Task *)tasks + index;
    BakeJob *job = task->job;
    Image *frame = composite(task->baker, job->recipe, &task->err);
    for (Output output = 0; !task->err.code && output < OUTPUT_COUNT; output++)
        if (job->outputs >> output & 1)
            job->files[output] = make_file(task, frame, output);
    if (job->outputs)
        shared_release(frame);
    else
        job->frame = frame;
    if (job->on_done && !task->err.code)
        job->on_done(job);
}

bool baker_for(const Baker *baker, const Allowance *allowance, size_t count, PoolTask *task,
               void *context, Error *err)
{
    if (count == 0)
        return true;
    if (!quota_take(baker->callers, 1))
        return FAIL(err, ERROR_BUSY, "every worker is busy and the queue is full");
    bool all_ran = pool_for_until(baker->pool, count, task, context, allowance_deadline(allowance));
    quota_give(baker->callers, 1);
    if (!all_ran)
        return pool_fail_late(err);
    return true;
}

static uint64_t most_work_of(const Task *task)
{
    const Recipe *recipe = task->job->recipe;
    uint64_t work = 0;
    for (size_t i = 0; i < recipe->image_count; i++)
        work += codec_most_work(&recipe->images[i].facts);
    return work;
}

/* The cheap bakes of an outfit are the ones that other outfits are likely to be waiting for. */
static int compare_tasks(const void *a, const void *b)
{
    uint64_t first = most_work_of(a);
    uint64_t second = most_work_of(b);
    return (first > second) - (first < second);
}

static bool fetch_files(const BakeJob *jobs, size_t count, Error *err)
{
    const Recipe **recipes = memory_new(count, sizeof(Recipe *));
    for (size_t i = 0; i < count; i++)
        recipes[i] = jobs[i].recipe;
    bool ok = recipe_files_fetch(recipes, count, err);
    free(recipes);
    return ok;
}

bool baker_run(const Baker *baker, Allowance *allowance, BakeJob *jobs, size_t count, Error *err)
{
    if (!fetch_files(jobs, count, err))
        return false;
    size_t frames = 0;
    for (size_t i = 0; i < count; i++)
        frames += jobs[i].outputs ? 0 : frame_bytes(jobs[i].recipe->size);
    if (!allowance_charge(allowance, frames, err))
        return false;

    Task *tasks = memory_new(count, sizeof *tasks);
    for (size_t i = 0; i < count; i++)
        tasks[i] = (Task){.job = &jobs[i], .baker = baker, .allowance = allowance};
    if (count > 1)
        qsort(tasks, count, sizeof *tasks, compare_tasks);
    bool ok = baker_for(baker, allowance, count, run_task, tasks, err);
    for (size_t i = 0; i < count; i++) {
        ok &= !tasks[i].err.code;
        error_merge(err, &tasks[i].err);
    }
    free(tasks);
    return ok;
}

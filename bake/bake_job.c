#include "bake/bake_job.h"

#include "bake/texture/recipe_files.h"
#include "bake/texture/recipe_images.h"
#include "core/base/clock.h"
#include "image/image_file.h"
#include "image/png.h"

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
    size_t cost = BAKER_LOSSLESS_SAMPLE_COST * image_samples(frame->shape);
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

static uint64_t most_work_of(const Task *task)
{
    const Recipe *recipe = task->job->recipe;
    uint64_t work = 0;
    for (size_t i = 0; i < recipe->image_count; i++)
        work += image_file_most_work(&recipe->images[i].facts);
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

bool bake_jobs_run(const Baker *baker, Allowance *allowance, BakeJob *jobs, size_t count,
                   Error *err)
{
    if (!fetch_files(jobs, count, err))
        return false;
    size_t frames = 0;
    for (size_t i = 0; i < count; i++)
        frames += jobs[i].outputs ? 0 : baker_frame_bytes(jobs[i].recipe->size);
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

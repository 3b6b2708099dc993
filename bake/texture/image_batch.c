#include "bake/texture/image_batch.h"

#include "bake/texture/texture_decoding.h"
#include "core/base/clock.h"

typedef struct {
    const Baker *baker;
    const ImageBatch *batch;
    ImageJob *job;
} Task;

static void *reduce(void *context, Error *err)
{
    const Task *task = context;
    const ImageJob *job = task->job;
    Image *image =
        texture_decode(task->baker, job->file, job->facts.shape, (Shortcuts){job->discard}, err);
    void *result = image ? task->batch->reduce(image, job->amount) : NULL;
    shared_release(image);
    return result;
}

static CacheKey key_of(const ImageJob *job, char reducer)
{
    struct {
        Digest digest;
        int reducer, amount;
    } name = {job->file->digest, reducer, job->amount};
    return digest_of((Bytes){(const uint8_t *)&name, sizeof name});
}

static void find_one(void *tasks, size_t index)
{
    Task *task = (Task *)tasks + index;
    CacheKey key = key_of(task->job, task->batch->name);
    Error ignored = {0};
    task->job->result = texture_find_or_make(task->baker, key, reduce, task, &ignored);
    error_clear(&ignored);
}

bool image_batch_run(const Baker *baker, Arena *arena, ImageBatch batch, Error *err)
{
    Task *tasks = arena_alloc(arena, batch.count, sizeof *tasks);
    size_t count = 0;
    for (ImageJob *job = batch.jobs; job != END_OF(batch.jobs, batch.count); job++) {
        if (!job->file)
            continue;
        job->result = NULL;
        tasks[count++] = (Task){baker, &batch, job};
    }
    pool_for(baker->pool, count, find_one, tasks);
    for (size_t i = 0; i < count; i++)
        shared_give(arena, (void *)tasks[i].job->result);

    /* Past the deadline, an image without a result need not be damaged. */
    if (clock_seconds() >= pool_deadline())
        return pool_fail_late(err);
    return true;
}

#include "bake/image_batch.h"

#include "core/base/clock.h"

typedef struct {
    const Baker *baker;
    ImageReducer *reduce;
    double deadline;
    ImageJob **jobs;
    const size_t *wanted;
    void **results;
} Run;

static void reduce_one(void *context, size_t n)
{
    const Run *run = context;
    const ImageJob *job = run->jobs[run->wanted[n]];
    if (clock_seconds() > run->deadline)
        return;
    Error ignored = {0};
    Image *image = baker_decode(run->baker, job->file->bytes, job->facts.shape,
                                (Shortcuts){job->discard}, &ignored);
    error_clear(&ignored);
    if (image)
        run->results[run->wanted[n]] = run->reduce(image, job->amount);
    shared_release(image);
}

static bool reduce_wanted(void *context, const size_t *wanted, size_t count, void **results,
                          Error *err)
{
    (void)err;
    Run *run = context;
    run->wanted = wanted;
    run->results = results;
    pool_for(run->baker->pool, count, reduce_one, run);
    return true;
}

static CacheKey key_of(const ImageJob *job, char reducer)
{
    struct {
        Digest digest;
        int reducer, amount;
    } name = {job->file->digest, reducer, job->amount};
    return digest_of((Bytes){(const uint8_t *)&name, sizeof name});
}

bool image_batch_run(const Baker *baker, Arena *arena, ImageBatch batch, Error *err)
{
    Run run = {baker, batch.reduce, allowance_deadline(arena_allowance(arena)),
               arena_alloc(arena, batch.count, sizeof(ImageJob *))};
    CacheKey *keys = arena_alloc(arena, batch.count, sizeof *keys);
    size_t count = 0;
    for (ImageJob *job = batch.jobs; job != END_OF(batch.jobs, batch.count); job++) {
        if (!job->file)
            continue;
        keys[count] = key_of(job, batch.name);
        run.jobs[count++] = job;
    }
    void **results = arena_alloc(arena, count, sizeof *results);
    cache_gather(baker->textures, keys, count, results,
                 (CacheOrder){reduce_wanted, &run, run.deadline}, err);
    for (size_t i = 0; i < count; i++)
        run.jobs[i]->result = shared_give(arena, results[i]);
    if (clock_seconds() > run.deadline)
        return FAIL(err, ERROR_BUSY, "the deadline passed while textures were decoded");
    return !err->code;
}

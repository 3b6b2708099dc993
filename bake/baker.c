#include "bake/baker.h"

#include "core/base/clock.h"

/*
 * Most textures of a login are never decoded again. Left to fill the cache, they push out those
 * that residents share, and their fresh pages take an eighth of a storm's time. The least that they
 * get holds two outfits of 2048 pixels.
 */
static size_t trial_budget(size_t cache_bytes)
{
    return MAX(cache_bytes / 4, 128 * MIB);
}

Baker *baker_new(Arena *arena, BakerSettings settings)
{
    Baker *baker = ARENA_NEW(arena, Baker);
    *baker = (Baker){settings, pool_new(arena, settings.workers),
                     cache_new(arena, settings.cache_bytes), ARENA_NEW(arena, Quota)};
    cache_limit_trials(baker->textures, trial_budget(settings.cache_bytes));
    pool_add_spare_seats(baker->pool, BAKER_SPARE_SEATS);
    baker->callers->limit = pool_size(baker->pool) + settings.queue_length;
    baker->codec_memory = semaphore_new(arena, MAX(pool_size(baker->pool), 1) * BAKER_CODEC_MEMORY);
    return baker;
}

size_t baker_frame_bytes(int size)
{
    return image_samples((ImageShape){size, size, IMAGE_RGBAM});
}

size_t baker_memory_bound(const Baker *baker, size_t largest_file)
{
    int side = baker->settings.side_limit;
    size_t workers = pool_size(baker->pool);
    size_t codecs = workers * BAKER_CODEC_MEMORY;
    codecs = MAX(codecs, codec_decoding_cost((ImageShape){side, side, IMAGE_RGBAM}, largest_file));
    if (baker->settings.encoder.quality == ENCODER_LOSSLESS)
        codecs = MAX(codecs, BAKER_LOSSLESS_SAMPLE_COST * baker_frame_bytes(RECIPE_LARGEST));
    return (workers + BAKER_SPARE_SEATS) * (BAKER_WORKER_MEMORY + BAKER_SMALL_CODEC_MEMORY) +
           codecs;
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
    if (!semaphore_take(baker->codec_memory, bytes, pool_deadline()))
        return pool_fail_late(err);
    return true;
}

void baker_release_for_codec(const Baker *baker, size_t bytes)
{
    if (bytes > BAKER_SMALL_CODEC_MEMORY)
        semaphore_give(baker->codec_memory, bytes);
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

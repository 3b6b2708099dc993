#include "bake/texture/texture_decoding.h"

#include <string.h>

#include "core/base/clock.h"
#include "image/image_file.h"

/* A failure that took longer than the first is not found out again for the second. */
#define DEAR_FAILURE_SECONDS 0.25
#define REMEMBERED_SECONDS 600.0

typedef struct {
    double until;
    ErrorCode code;
    char message[240];
} Failure;

static bool has_failed_lately(const Baker *baker, CacheKey key, Error *err)
{
    Blob *note = cache_peek(baker->textures, key);
    if (!note)
        return false;
    Failure failure;
    memcpy(&failure, note->bytes.data, sizeof failure);
    shared_release(note);
    if (clock_seconds() >= failure.until) {
        cache_remove(baker->textures, key);
        return false;
    }
    error_set(err, failure.code, "%s", failure.message);
    return true;
}

static void remember_failure(const Baker *baker, CacheKey key, const Error *why)
{
    Failure failure;
    memset(&failure, 0, sizeof failure);
    failure.until = clock_seconds() + REMEMBERED_SECONDS;
    failure.code = why->code;
    memccpy(failure.message, why->message, '\0', sizeof failure.message - 1);
    Blob *note = blob_new((Bytes){(const uint8_t *)&failure, sizeof failure});
    cache_put(baker->textures, key, note);
    shared_release(note);
}

Image *texture_decode(const Baker *baker, const Blob *file, ImageShape shape, Shortcuts shortcuts,
                      Error *err)
{
    CacheKey key = baker_note_key(file->digest, NOTE_OF_FAILURE);
    if (has_failed_lately(baker, key, err))
        return NULL;
    size_t cost = codec_decoding_cost(shape, file->bytes.size);
    if (!baker_reserve_for_codec(baker, cost, err))
        return NULL;
    double started = clock_seconds();
    Image *image = image_file_decode_less(file->bytes, shortcuts, baker->pool, err);
    baker_observe(baker, STAGE_DECODE, started);
    baker_release_for_codec(baker, cost);

    bool is_files_fault = err->code == ERROR_INVALID || err->code == ERROR_TOO_LARGE;
    if (is_files_fault && clock_seconds() - started > DEAR_FAILURE_SECONDS)
        remember_failure(baker, key, err);
    return image;
}

typedef struct {
    TextureMaker *make;
    void *context;
} Making;

static bool make_one(void *context, const size_t *wanted, size_t count, void **values, Error *err)
{
    (void)wanted, (void)count;
    const Making *making = context;
    values[0] = making->make(making->context, err);
    return !err->code;
}

void *texture_find_or_make(const Baker *baker, CacheKey key, TextureMaker *make, void *context,
                           Error *err)
{
    void *value;
    CacheOrder order = {make_one, &(Making){make, context}, pool_deadline()};
    cache_gather(baker->textures, &key, 1, &value, order, err);
    return value;
}

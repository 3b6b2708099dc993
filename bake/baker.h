/* What all work on pixels shares: the worker threads, their queue, their memory and a cache. */
#pragma once

#include "bake/compose/recipe.h"
#include "core/base/cache.h"
#include "core/base/quota.h"
#include "core/base/semaphore.h"
#include "image/codec.h"
#include "image/jpeg2000/encoder/encoder.h"

typedef enum { STAGE_DECODE, STAGE_COMPOSITE, STAGE_ENCODE, STAGE_PNG, STAGE_COUNT } Stage;

/*
 * A worker never takes more than the first for a job. The second is its contribution to the memory
 * that decoders queue for. Up to the third, they take it without queueing behind larger ones.
 */
#define BAKER_WORKER_MEMORY (256 * MIB)
#define BAKER_CODEC_MEMORY (96 * MIB)
#define BAKER_SMALL_CODEC_MEMORY (32 * MIB)

/* In bytes. OpenJPEG holds a sample in four, and its encoder holds three copies. */
enum { BAKER_LOSSLESS_SAMPLE_COST = 13 };

/* For callers who would otherwise wait behind costly requests. Each counts as a worker's memory. */
enum { BAKER_SPARE_SEATS = 2 };

typedef struct {
    size_t workers;      /* 0: one for each CPU */
    size_t queue_length; /* callers that may wait for one; more get ERROR_BUSY at once */
    size_t cache_bytes;  /* for decoded textures */
    int side_limit;      /* of a texture */
    EncoderSettings encoder;
    /* Told, on a worker, how long each piece of work took. May be NULL. */
    void (*observe)(void *observer, Stage stage, double seconds);
    void *observer;
} BakerSettings;

typedef struct {
    BakerSettings settings;
    Pool *pool;
    Cache *textures;
    Quota *callers;          /* using a worker or waiting for one */
    Semaphore *codec_memory; /* for what decoders and OpenJPEG's encoder take while they work */
} Baker;

Baker *baker_new(Arena *arena, BakerSettings settings);

size_t baker_frame_bytes(int size); /* of a bake with that side */

/* The most that the workers can take together, beside the cache. */
size_t baker_memory_bound(const Baker *baker, size_t largest_file);

/* For tasks on a worker. The first fails at their deadline. */
bool baker_reserve_for_codec(const Baker *baker, size_t bytes, Error *err);
void baker_release_for_codec(const Baker *baker, size_t bytes);
void baker_observe(const Baker *baker, Stage stage, double started);

/* Beside a texture's pixels, the cache keeps notes of what has been found out about its file. */
typedef enum { NOTE_OF_WORK, NOTE_OF_FAILURE } BakerNote;
CacheKey baker_note_key(Digest file, BakerNote note);

/* Runs tasks on the workers, once the queue has room. The tasks must not queue more. */
bool baker_for(const Baker *baker, const Allowance *allowance, size_t count, PoolTask *task,
               void *context, Error *err);

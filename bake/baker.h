/* From recipes to files: decodes textures, composites and encodes, on its own worker threads. */
#pragma once

#include "bake/compose/recipe.h"
#include "bake/encode/encoder.h"
#include "bake/image/codec.h"
#include "core/base/cache.h"
#include "core/base/gate.h"
#include "core/base/quota.h"

typedef enum { OUTPUT_J2C, OUTPUT_PNG, OUTPUT_MASK_PNG, OUTPUT_COUNT } Output;

/* A set of outputs. As a format, "png" means both pictures. */
enum { WANT_J2C = 1 << OUTPUT_J2C, WANT_PNG = 1 << OUTPUT_PNG | 1 << OUTPUT_MASK_PNG };

typedef struct {
    const char *key; /* in the appearance document */
    const char *suffix;
    const char *media_type;
} OutputInfo;

const OutputInfo *baker_output_info(Output output);
bool baker_parse_format(const char *name, unsigned *outputs, Error *err); /* adds to the set */

typedef enum { STAGE_DECODE, STAGE_COMPOSITE, STAGE_ENCODE, STAGE_PNG, STAGE_COUNT } Stage;

/*
 * A worker never takes more than the first for a job. The second is its contribution to the memory
 * that decoders queue for. Up to the third, they take it without queueing behind larger ones.
 */
#define BAKER_WORKER_MEMORY (256 * MIB)
#define BAKER_CODEC_MEMORY (96 * MIB)
#define BAKER_SMALL_CODEC_MEMORY (32 * MIB)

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
    Quota *callers;     /* using a worker or waiting for one */
    Gate *codec_memory; /* for what decoders and OpenJPEG's encoder take while they work */
} Baker;

Baker *baker_new(Arena *arena, BakerSettings settings);

/* The most that the workers can take together, beside the cache. */
size_t baker_memory_bound(const Baker *baker, size_t largest_file);

/* Names the codestream that this baker makes of a recipe. */
Uuid baker_id(const Baker *baker, const Recipe *recipe);

typedef struct BakeJob {
    const Recipe *recipe;
    unsigned outputs;
    /* May be NULL. Told, on a worker, as soon as this job has succeeded. */
    void (*on_done)(const struct BakeJob *job);
    void *context;
    /* The results. The caller releases them, after a failure too. */
    Blob *files[OUTPUT_COUNT];
    Image *frame; /* the pixels, if no outputs were asked for */
} BakeJob;

/*
 * Runs the jobs in parallel. The error lists every texture that could not be decoded. Frames are
 * charged to the allowance before they are drawn, and files as they are finished.
 */
bool baker_run(const Baker *baker, Allowance *allowance, BakeJob *jobs, size_t count, Error *err);

/* For tasks on a worker. The first fails at their deadline. */
bool baker_reserve_for_codec(const Baker *baker, size_t bytes, Error *err);
void baker_release_for_codec(const Baker *baker, size_t bytes);
void baker_observe(const Baker *baker, Stage stage, double started);

/* Beside a texture's pixels, the cache keeps notes of what has been found out about its file. */
typedef enum { NOTE_OF_WORK, NOTE_OF_FAILURE } BakerNote;
CacheKey baker_note_key(Digest file, BakerNote note);

/* Other work for the same workers, through the same queue. The tasks must not queue more. */
bool baker_for(const Baker *baker, const Allowance *allowance, size_t count, PoolTask *task,
               void *context, Error *err);

/* Many images of which only a reduced form is wanted. That form is what the baker's cache keeps. */
#pragma once

#include "bake/baker.h"

/* Returns a new shared object. `amount` is the job's. */
typedef void *ImageReducer(const Image *image, int amount);

typedef struct {
    const Blob *file; /* NULL for a job that is to be skipped */
    ImageFacts facts;
    uint8_t discard; /* as in Shortcuts */
    int amount;
    const void *result; /* which the arena holds; NULL if the image is damaged */
} ImageJob;

typedef struct {
    ImageReducer *reduce;
    char name; /* tells this reducer's results from those of others in the cache */
    ImageJob *jobs;
    size_t count;
} ImageBatch;

/* For a task on a worker, which idle workers then help. Fails only at its deadline. */
bool image_batch_run(const Baker *baker, Arena *arena, ImageBatch batch, Error *err);

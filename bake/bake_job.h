/* From recipes to files: decodes textures, composites and encodes, on the baker's workers. */
#pragma once

#include "bake/baker.h"
#include "bake/output.h"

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
bool bake_jobs_run(const Baker *baker, Allowance *allowance, BakeJob *jobs, size_t count,
                   Error *err);

/* Carries out a recipe, strip by strip, so that what the steps share stays in the cache. */
#pragma once

#include "bake/compose/kernels.h"
#include "bake/compose/recipe.h"
#include "core/base/pool.h"

typedef struct {
    const Recipe *recipe;
    /* The steps to draw. Runs follow each other from step 0, which starts the frame afresh. */
    size_t first, end;
    const Image *const *images; /* by the recipe's numbering; those that the run uses */
} CompositorRun;

Image *compositor_new_frame(const Recipe *recipe);

/* The pixels depend neither on the kernels nor on the pool, which may be NULL. False at the pool's
 * deadline. */
bool compositor_draw(Image *frame, CompositorRun run, const Kernels *kernels, Pool *pool);

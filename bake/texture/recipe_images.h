/* The decoded images that a recipe draws with: from the baker's cache, and only what can show. */
#pragma once

#include "bake/baker.h"
#include "bake/compose/compositor.h"

/*
 * For a task on a worker. Sets the end of the run that starts at run->first, and its images, which
 * the arena holds. Each that cannot be decoded is added to the error.
 */
void recipe_images_gather(const Baker *baker, Arena *arena, CompositorRun *run, Error *err);

/*
 * Triangles to pixels, with eight samples each. Opaque triangles leave their depth in the samples.
 * Of the others, every piece in front of that is kept, and these are blended nearest first. So hair
 * comes out right in any order and any number of layers, and what is hidden is never shaded.
 */
#pragma once

#include "body/render/triangle.h"
#include "core/base/error.h"
#include "core/base/pool.h"

/*
 * Fills an RGBA picture, with only the background below `rows`, and sets `is_empty`. Refuses what
 * would cover it hundreds of times over.
 */
bool raster_draw(Arena *arena, Image *picture, int rows, const RasterMesh *meshes, size_t count,
                 const uint8_t background[4], Pool *pool, bool *is_empty, Error *err);

/*
 * Triangles to pixels. Each pixel keeps the pieces of triangles that touch it, with which of its
 * eight samples they cover. These are then blended nearest first, so hair and lashes come out
 * right in any order, and what is hidden is never shaded.
 */
#pragma once

#include "body/render/mipmap.h"
#include "core/base/error.h"
#include "core/base/pool.h"
#include "core/base/vector.h"

/*
 * X is to the right and Y down, in pixels; Z grows away. A normal has Y up and Z towards the eye.
 */
typedef struct {
    Vec3 position, normal;
    float u, v;
} RasterVertex;

typedef struct {
    const RasterVertex *corners[3]; /* a triangle faces the eye if they run anticlockwise */
    const Mipmap *texture;          /* NULL for plain grey */
    bool two_sided;
} RasterTriangle;

/* Fills an RGBA picture. Refuses triangles that would cover it hundreds of times over. */
bool raster_draw(Arena *arena, Image *picture, const RasterTriangle *triangles, size_t count,
                 const uint8_t background[4], Pool *pool, Error *err);

/* A prim's faces, numbered as viewers and scripts number them. */
#pragma once

#include "body/mesh/geometry.h"
#include "body/mesh/lod.h"
#include "body/prim/path.h"

enum { PRIM_MOST_FACES = 9 };

typedef struct {
    Geometry faces[PRIM_MOST_FACES];
    size_t count;
} PrimFaces;

/* In the unit box. `path` is for a flexible prim, and otherwise NULL. */
PrimFaces prim_make(Arena *arena, const PrimShape *shape, const Path *path, Lod lod);

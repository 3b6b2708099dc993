/* The way that a prim's profile is swept: a row of places, each with its turn and size. */
#pragma once

#include <stddef.h>

#include "body/prim/prim_shape.h"
#include "core/base/vector.h"

enum { PATH_MOST_ROWS = 200 };

typedef struct {
    Affine frame; /* puts a point of the profile in its place */
    float t;      /* how far along it is, from 0 to 1 */
} PathRow;

typedef struct {
    PathRow rows[PATH_MOST_ROWS];
    size_t count;
    bool is_open;
} Path;

/* A line or a circle in the unit box. A line has `pieces` at least. */
void path_make(Path *path, const PrimShape *shape, float detail, int pieces);

/* A line's twist and narrowing at t, about the origin. */
Affine path_line_frame(const PrimShape *shape, float t);

/* A prim's cross-section: an outline, and perhaps a hole in it. */
#pragma once

#include <stddef.h>

#include "body/prim/prim_shape.h"

enum { PROFILE_MOST_POINTS = 64 };

typedef struct {
    float x, y;
    float s;  /* how far round it is, from 0 to 1; in a hole, times the hole's size */
    int side; /* of the polygon that leads from here to the next point */
} ProfilePoint;

typedef struct {
    ProfilePoint
        points[PROFILE_MOST_POINTS]; /* the outline anticlockwise, then the hole backwards */
    size_t outline_count, count;
    int sides; /* of the whole outline, before it is cut */
    bool is_open;
} Profile;

/* `detail` is from 1 to 4. Straight sides are cut into `pieces`, of which there are 3 at most. */
Profile profile_of(const PrimShape *shape, float detail, int pieces);

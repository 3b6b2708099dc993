/* An object asset, as OpenSim writes it: a root part and the parts that are linked to it. */
#pragma once

#include "body/attachment/part.h"

enum { OBJECT_PART_LIMIT = 4096 };

typedef struct {
    Part *parts; /* the root first */
    size_t part_count;
    int saved_point; /* where it was last worn, or 0 */
    Vec3 saved_position;
    bool is_animated; /* it has a skeleton of its own */
} Object;

/* Of a file with several objects, the first is read. */
const Object *object_parse(Arena *arena, Bytes file, Error *err);

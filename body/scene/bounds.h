/* Where the visible parts of a scene lie. */
#pragma once

#include "body/scene/scene.h"

/* A flag for each joint. This sets those of `top`, which may be JOINT_NONE, and all below it. */
void bounds_mark_joints(const Skeleton *skeleton, size_t top, bool *joints);

/* How much of a vertex those joints carry, from 0 to 1. */
static inline float bounds_carried_share(const Vertex *vertex, const bool *joints)
{
    float share = 0;
    for (int i = 0; i < MOST_INFLUENCES; i++)
        share += joints[vertex->joints[i]] ? vertex->weights[i] : 0;
    return share;
}

typedef bool SurfaceFilter(const Surface *surface, const void *context);

typedef struct {
    Affine view;          /* a turn about Z */
    float floor;          /* what lies below this Z is left out */
    const bool *joints;   /* if not NULL, only what those mostly carry counts */
    SurfaceFilter *takes; /* if not NULL, only those surfaces count */
    const void *context;
} Region;

#define REGION_OF_ALL ((Region){AFFINE_IDENTITY, -INFINITY})

Box bounds_of(const Scene *scene, Region region);

/* The Z of the ground under a person who stands, or -INFINITY where that cannot be told. */
float bounds_ground(Arena *arena, const Scene *scene, const Figure *figure);

/* An avatar's proportions: its skeleton under its shape, and the size that follows. */
#pragma once

#include "core/avatar/avatar.h"

typedef struct {
    float position[3], scale[3]; /* local */
} ShapedJoint;

typedef struct {
    ShapedJoint *joints; /* parallel to the skeleton's */
    float height;        /* of the body, in metres */
    float size[3];       /* as Linden's baker gives it: the third is the height plus Hover */
} Proportions;

/* A worn mesh's own position for a joint. It replaces the skeleton's, and the shape's. */
typedef struct {
    size_t joint;
    float position[3];
    bool locks_scale;
    Uuid mesh; /* where meshes disagree, the greatest id wins */
} JointOffset;

Proportions *proportions_of(Arena *arena, const Avatar *avatar, const JointOffset *offsets,
                            size_t count);

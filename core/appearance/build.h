/* An avatar's build: its skeleton under its shape, and the size that follows. */
#pragma once

#include "core/appearance/avatar.h"

typedef struct {
    float position[3], scale[3]; /* local */
} BuildJoint;

typedef struct {
    BuildJoint *joints; /* parallel to the skeleton's */
    float size[3];      /* as AgentSetAppearance carries it, in metres */
} Build;

Build *build_of(Arena *arena, const Avatar *avatar);

/* avatar_skeleton.xml: the joints at rest. */
#pragma once

#include "core/base/arena.h"
#include "core/base/error.h"

#define JOINT_NONE SIZE_MAX
enum { SKELETON_JOINT_LIMIT = 1024 };

typedef enum { JOINT_BONE, JOINT_VOLUME } JointKind;

typedef struct {
    const char *name;
    JointKind kind;
    size_t parent;
    float position[3], scale[3];
} Joint;

typedef struct {
    Joint *joints; /* depth first, so parents come before their children */
    size_t count;
} Skeleton;

bool skeleton_parse(Arena *arena, Bytes file, Skeleton *skeleton, Error *err);

size_t skeleton_find(const Skeleton *skeleton, const char *name); /* or JOINT_NONE */

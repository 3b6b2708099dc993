/* avatar_skeleton.xml: the joints at rest. */
#pragma once

#include "core/base/arena.h"
#include "core/base/error.h"

#define JOINT_NONE SIZE_MAX
enum { SKELETON_JOINT_LIMIT = 1024 };

typedef enum { JOINT_BONE, JOINT_VOLUME, JOINT_ATTACHMENT } JointKind;

typedef struct {
    const char *name;
    const char *aliases; /* separated by spaces */
    JointKind kind;
    size_t parent;
    bool extended; /* the base meshes do not know of this bone */
    int point;     /* an attachment point's number */
    float position[3], scale[3], pivot[3];
    float rotation[3]; /* Euler degrees */
} Joint;

typedef struct {
    Joint
        *joints; /* depth first, and then the definition's attachment points; parents come first */
    size_t count;
} Skeleton;

bool skeleton_parse(Arena *arena, Bytes file, Skeleton *skeleton, Error *err);

/* These return JOINT_NONE if there is no such joint. */
size_t skeleton_find(const Skeleton *skeleton, const char *name);
size_t skeleton_find_point(const Skeleton *skeleton, int point);

/* As meshes and animations name joints: by an alias too, and with _ for a space. */
size_t skeleton_resolve(const Skeleton *skeleton, const char *name);

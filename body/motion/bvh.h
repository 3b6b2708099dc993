/* BVH files, as the viewer imports them: its joint names, axes, inches and reference frame. */
#pragma once

#include "body/motion/animation.h"
#include "core/base/error.h"
#include "core/character/skeleton.h"

#define BVH_SIZE_LIMIT (32 * MIB)
#define BVH_METRES_PER_INCH 0.02540005F
enum {
    BVH_JOINT_LIMIT = 512,
    BVH_DEPTH_LIMIT = 64,
    BVH_KEY_LIMIT = 1 << 20,
    BVH_SECONDS_LIMIT = 600
};

typedef struct {
    Animation *animation; /* without the joints that never move */
    int frame_count;
    float frame_time;
    size_t joint_count;
} Bvh;

/* Errors name the line. */
bool bvh_parse(Arena *arena, Bytes file, Bvh *bvh, Error *err);

/* The skeleton gives the hierarchy. Joints that it lacks are left out, or viewers would refuse the
 * file. */
void bvh_write(Buffer *out, const Animation *animation, const Skeleton *skeleton);

/* Bones change axes on import. Collision volumes and attachment points do not. */
bool bvh_is_bone(const char *joint);

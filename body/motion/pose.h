/* Animations playing on one skeleton, and where that puts its joints. */
#pragma once

#include "body/motion/animation.h"
#include "body/motion/stance.h"

/* For each joint, the curves of the highest priority. Of equals, the later animation wins. */
typedef struct {
    const Skeleton *skeleton;
    const Proportions *proportions;
    Stance stance;
    float lift; /* of the whole body, by a worn mesh */
    const Animation *const *animations;
    size_t animation_count;
    struct Player {
        const Animation *animation; /* NULL if nothing plays here */
        const Curve *curve;
        int priority;
    } * rotations, *positions;
    const Quat *at_rest; /* the stance, for joints where nothing plays */
} Performance;

/* Fill in the members above `rotations` first. */
void pose_cast(Arena *arena, Performance *performance);

const Animation *pose_longest(const Performance *performance); /* or NULL */

/* The position has its parent's scale in it, since scale itself is not inherited. */
typedef struct {
    Vec3 position;
    Quat rotation;
} Placement;

Placement pose_local(const Performance *performance, size_t joint, float time);
Placement *pose_world(Arena *arena, const Performance *performance, float time); /* every joint's */

/* Sets the morphs of the hand pose and the facial emote, in a table by Param.index. */
void pose_morphs(const Performance *performance, const Definition *definition, float *values);

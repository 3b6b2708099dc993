/* How the joints are held that no animation moves. */
#pragma once

#include "core/avatar/proportions.h"
#include "core/base/vector.h"

typedef enum { STANCE_T, STANCE_RELAXED, STANCE_NATURAL } StanceKind;
typedef enum { SIDE_LEFT, SIDE_RIGHT, SIDE_COUNT } Side;

/* In degrees from the vertical: how far an arm of the natural stance hangs out, at the least. */
#define STANCE_LEAST_SPREAD 7.0F

typedef struct {
    StanceKind kind;
    /* These are for the natural one, and in degrees. */
    float camera;                   /* where it is, anticlockwise from straight ahead */
    float extra_spread[SIDE_COUNT]; /* of each arm, to be clear of the body */
} Stance;

/* Whether arms that are lowered as a person's would look right: not so an animal's forelegs. */
bool stance_suits_a_person(const Skeleton *skeleton, const Proportions *proportions);

/* Each joint's rotation within its parent. */
const Quat *stance_rotations(Arena *arena, Stance stance, const Skeleton *skeleton,
                             const Proportions *proportions);

/* A joint of one side, such as "mWrist" for mWristLeft; or JOINT_NONE. */
size_t stance_find_joint(const Skeleton *skeleton, const char *stem, Side side);

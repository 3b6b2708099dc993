/* One model for every kind of animation: Second Life's own, in avatar space. */
#pragma once

#include "core/base/arena.h"
#include "core/base/vector.h"

#define ANIMATION_PELVIS "mPelvis"
enum { ANIMATION_BASE_PRIORITY = -1, HAND_POSE_RELAXED = 1 };

typedef struct {
    float time;
    union {
        Quat rotation;
        Vec3 position; /* of the pelvis, from where it stands */
    };
} Key;

/* Memory for a key: of an array of known size, which is then sorted, and of one that grows. */
enum { ANIMATION_KEY_COST = 2 * sizeof(Key) + 8, ANIMATION_APPENDED_KEY_COST = 8 * sizeof(Key) };

/* By time. Of two keys at one time the later wins. */
typedef struct {
    Key *keys;
    size_t count;
    /* The binary file's own bytes. Its numbers lose detail as floats, so they are written back. */
    Bytes stored;
} Curve;

typedef struct {
    const char *joint;
    int priority; /* or ANIMATION_BASE_PRIORITY */
    Curve rotations, positions;
} Track;

/* Kept, not solved. */
typedef struct {
    uint8_t chain_length, type;
    char source[16], target[16]; /* need not end with a NUL */
    float source_offset[3], target_offset[3], target_direction[3];
    float ease[4]; /* in from, in to, out from, out to */
} Constraint;

typedef struct {
    bool old_version; /* of the binary format: 0.1 */
    int priority;
    float duration;
    const char *emote;
    float loop_in, loop_out;
    int loop;
    float ease_in, ease_out;
    uint32_t hand_pose;
    Track *tracks;
    size_t track_count;
    Constraint *constraints;
    size_t constraint_count;
    Bytes tail; /* whatever followed the tracks in place of constraints, or followed those */
    bool counts_constraints;
} Animation;

/* With the settings that a viewer gives to an upload, and no tracks. */
Animation *animation_new(Arena *arena, float duration);

int animation_priority(const Animation *animation, const Track *track);

/* Where an animation is after so many seconds: a loop wraps round. */
float animation_time(const Animation *animation, float seconds);

/* The curve must have a key. Outside its keys, the nearest holds. */
Quat animation_rotation_at(const Curve *curve, float time);
Vec3 animation_position_at(const Curve *curve, float time);

void animation_sort(Curve *curve);

/*
 * Into how many even steps to cut the duration: at least thirty a second, and if there is room, so
 * that they fall on the keys of an animation that was recorded at another rate.
 */
size_t animation_steps(const Animation *animation);

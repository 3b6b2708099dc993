/* A Sims 3 clip's human rig, on the avatar's skeleton. */
#pragma once

#include "body/motion/clip.h"
#include "core/character/skeleton.h"

/* Pets share many of the bones' names, but their limbs lie along another axis. */
bool retarget_is_human(const Clip *clip);

/* For a track's hash: the rig's name for the bone, or NULL if it is not one that is used. */
const char *retarget_bone_name(uint32_t target);

/* The clip must be human. */
Animation *retarget(Arena *arena, const Clip *clip, const Skeleton *skeleton, Error *err);

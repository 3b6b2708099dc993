/* Second Life's binary animations, versions 1.0 and 0.1. What is read is written back exactly. */
#pragma once

#include "body/motion/animation.h"
#include "core/base/error.h"

#define ANIM_FILE_SIZE_LIMIT (8 * MIB)

Animation *anim_file_parse(Arena *arena, Bytes file, Error *err);

/* Fails for what the format cannot hold: more than 60 seconds, or no joints or more than 216. */
bool anim_file_write(Buffer *out, const Animation *animation, Error *err);

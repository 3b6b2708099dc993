/* The starter's skeleton: the classic bones and a few collision volumes, in a T. */
#pragma once

#include "core/base/buffer.h"
#include "core/base/vector.h"

#define BONES_HEAD_HEIGHT 1.58F
#define BONES_ELBOW 0.27F                            /* along the arm */
#define BONES_KNEE 0.51F                             /* above the ground */
#define BONES_LEFT_EYE ((Vec3){0.08F, 0.04F, 0.08F}) /* from the head */

void bones_write(Buffer *out);

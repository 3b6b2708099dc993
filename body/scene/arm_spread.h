/* Keeps the arms of the natural stance clear of the hips, and of all else that is wide. */
#pragma once

#include "body/scene/scene.h"

/* For Stance.extra_spread. The scene's arms may hang or be stretched out. */
float arm_spread_needed(Arena *arena, const Scene *scene, Side side);

/* Lifts a hanging arm by that many degrees, with all that it wears. The joints stay. */
void arm_spread_apply(Arena *arena, Scene *scene, Side side, float degrees);

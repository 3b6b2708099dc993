/* What a portrait of the head frames: the face, with a little neck and some room for hair. */
#pragma once

#include "body/scene/bounds.h"

/* After a turn about Z. It is empty if the head carries nothing that is visible. */
Box head_box(Arena *arena, const Scene *scene, Affine turn);

/* Frames a scene with a camera without perspective, and draws it. */
#pragma once

#include "body/scene.h"

/* Returns a new RGBA image. */
/* The arena is for the work, and is charged for it. The picture is a new reference. */
Image *portrait_draw(Arena *arena, const Scene *scene, const RequestScene *options, Pool *pool,
                     Error *err);

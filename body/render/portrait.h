/* Frames a scene with a camera without perspective, and draws it. */
#pragma once

#include "body/scene.h"

/* Returns a new RGBA image. */
Image *portrait_draw(const Scene *scene, const RequestScene *options, Pool *pool, Error *err);

/* A figure as a picture. */
#pragma once

#include "body/render/camera.h"

/* Writes a PNG of the performance at that time. The arena is for the work, and is charged for it.
 */
bool portrait_write(Buffer *out, Arena *arena, SceneParts parts, float time, const Camera *camera,
                    Error *err);

/* A figure as a picture. */
#pragma once

#include "body/render/camera.h"

/* Raise it when portraits come to look otherwise, so that stored ones are drawn again. */
enum { PORTRAIT_VERSION = 2 };

/* Writes a PNG of the performance at that time. The arena is for the work, and is charged for it.
 */
bool portrait_write(Buffer *out, Arena *arena, SceneParts parts, float time, const Camera *camera,
                    Error *err);

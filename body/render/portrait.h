/* Frames a scene with a camera without perspective, and draws it. */
#pragma once

#include "body/scene.h"

typedef struct {
    bool head_only;
    float turn; /* degrees, anticlockwise from above */
    int width, height;
    uint8_t background[4];
} Camera;

/* Writes a PNG of the performance at that time. The arena is for the work, and is charged for it.
 */
bool portrait_write(Buffer *out, Arena *arena, SceneParts parts, float time, const Camera *camera,
                    Pool *pool, Error *err);

/* A camera without perspective, and how it frames a scene. */
#pragma once

#include "body/scene/scene.h"

typedef struct {
    bool head_only;
    float turn; /* degrees, anticlockwise from above */
    int width, height;
    uint8_t background[4];
} Camera;

typedef struct {
    Affine view;       /* to X right, Y up and Z towards the eye, with the figure turned */
    Affine projection; /* to pixels: X right, Y down and Z away */
    float pixels_per_metre;
    int rows; /* those below are under the ground */
} Framing;

/* Surfaces that have no texture yet count as wholly visible. `ground` may be -INFINITY. */
Framing camera_frame(Arena *arena, const Camera *camera, const Scene *scene, float ground);

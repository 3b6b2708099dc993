/* The path of a flexible prim that has come to rest, in still air. */
#pragma once

#include "body/prim/path.h"

typedef struct {
    int softness; /* 0 to 3 */
    float tension, drag, gravity;
    Vec3 force; /* in the world's axes */
} Flexi;

#define FLEXI_DEFAULT ((Flexi){.softness = 2, .tension = 1, .drag = 2, .gravity = 0.3F})

/* Unlike other paths it is in metres, for a part of that scale and that rotation in the world. */
void flexi_make_path(Path *path, const PrimShape *shape, const Flexi *flexi, Vec3 scale,
                     Quat rotation);

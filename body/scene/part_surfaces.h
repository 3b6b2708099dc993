/* Private to the building of a scene: from each part of each attachment to its surfaces. */
#pragma once

#include "body/scene/scene.h"

typedef struct {
    Arena *arena;
    SceneParts parts;
    Scene *scene;
    Affine *joint_maps;
    bool is_on_mesh[SLOT_COUNT]; /* a face has that slot's bake, which hides the base mesh */
} SceneBuilder;

bool part_surfaces_add_all(SceneBuilder *builder, Error *err);

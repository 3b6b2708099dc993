/* From a figure to its scene. */
#pragma once

#include "body/scene/scene.h"

/*
 * For a task on one of the baker's workers. Skins everything to the joints, at a lower level of
 * detail if it must. Attachments' own textures are left for scene_textures_decode().
 */
bool scene_build(Arena *arena, SceneParts parts, const Placement *joints, Scene *scene, Error *err);

/* Avatars, single meshes and animations as .glb files. */
#pragma once

#include "body/motion/clip.h"
#include "body/scene/scene.h"

/*
 * The avatar stands on its soles. The nodes stand as the performance does at `time`. With
 * `animate`, all of it is carried too. The arena is for the work, and is charged for it.
 */
bool export_avatar(Buffer *out, Arena *arena, SceneParts parts, float time, bool animate,
                   Error *err);

/* An object without a wearer, in the frame of its attachment point. */
bool export_object(Buffer *out, Arena *arena, SceneParts parts, Error *err);

/* Moved by `form`, but not skinned, and plain grey. */
void export_meshes(Buffer *out, const Geometry *meshes, size_t count, const Affine *form);

/* The character's skeleton at rest, without meshes. */
void export_animation(Buffer *out, const Animation *animation, const Character *character);

/* For a clip whose rig is not known: one node for each bone's hash, with no hierarchy. */
void export_clip(Buffer *out, const Clip *clip);

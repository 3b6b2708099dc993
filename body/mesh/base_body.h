/* The character's own meshes, loaded once and shaped for each avatar. */
#pragma once

#include "body/mesh/llm.h"
#include "body/mesh/lod.h"
#include "core/character/character.h"
#include "image/image.h"

typedef struct {
    const char *name;
    Slot slot;
    bool two_sided;
    const Llm *levels[LOD_COUNT];
    const ParamList *params;
    /*
     * The expanded list: what a vertex's joints stand for, and where those were when it was made.
     */
    size_t joints[2 * LLM_JOINT_LIMIT + 2];
    Vec3 bind_positions[2 * LLM_JOINT_LIMIT + 2];
} BasePart;

typedef struct {
    const Character *character;
    BasePart *parts;
    size_t count;
} BaseBody;

const BaseBody *base_body_load(Arena *arena, const Character *character, Error *err);

/*
 * A part with its morphs applied, not yet skinned. `values` are effective, by Param.index, and
 * `bake` is the part's own slot, whose fifth channel masks some morphs.
 */
Geometry base_body_morph(Arena *arena, const BaseBody *body, const BasePart *part, int lod,
                         const float *values, const Image *bake);

/* The pictures that attachments need, decoded no larger than they will be seen. */
#pragma once

#include "bake/texture/image_batch.h"
#include "body/scene/scene.h"

/* Sets `jobs` to one for each of the supplies' sculpt maps. A result is a SculptSamples. */
bool scene_textures_sample_sculpts(Arena *arena, SceneParts parts, const ImageJob **jobs,
                                   Error *err);

typedef struct {
    float pixels_per_metre; /* in the picture; infinite for an export */
    int largest_side;
} TextureNeed;

/* Gives each surface its texture. One that cannot be had is grey, with a warning. */
bool scene_textures_decode(Arena *arena, SceneParts parts, Scene *scene, TextureNeed need,
                           Error *err);

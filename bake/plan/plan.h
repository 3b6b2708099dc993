/* From an avatar to the recipe of each slot. Planning reads images' headers, but no pixels. */
#pragma once

#include "bake/plan/textures.h"
#include "core/avatar/avatar.h"

typedef enum { BAKE_UNUSED, BAKE_INVISIBLE, BAKE_BAKED } BakeState;

enum { RESOLUTION_AUTO = 0 };

BakeState plan_state(const Avatar *avatar, Slot slot);

/* Adds the wearables' textures that a slot uses to those wanted. */
void plan_want_textures(const Avatar *avatar, Slot slot, Textures *textures);

typedef struct {
    const Layer *layer;
    const Wearable *wearable; /* NULL for a layer of the character's own */
    Uuid texture;
} PlannedLayer;

/* The layers that go into a slot, lowest first. Those with nothing to show are left out. */
PlannedLayer *plan_layers(Arena *arena, const Avatar *avatar, Slot slot, size_t *count);

/* A texture that could not be had is left out. Fails if the character lacks an image. */
Recipe *plan_recipe(Arena *arena, const Avatar *avatar, Slot slot, const Textures *textures,
                    int resolution, Error *err);

/* The recipe that only repeats a finished bake, or for NULL is plain grey. */
Recipe *plan_copy(Arena *arena, const RecipeImage *image, int resolution);

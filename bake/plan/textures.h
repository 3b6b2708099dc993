/* The wearables' textures that one bake wants: found, measured, and checked to be whole. */
#pragma once

#include "bake/asset/assets.h"
#include "bake/compose/recipe.h"
#include "core/base/cache.h"
#include "core/base/warnings.h"

typedef struct {
    Arena *arena;
    Uuid *ids;
    size_t count;
    RecipeImage *images; /* once loaded, parallel to ids; with no file for an unusable one */
} Textures;

void textures_want(Textures *textures, Uuid id);

typedef struct {
    const Assets *assets;
    Cache *cache; /* for stand-ins */
    int side_limit;
} TextureSupply;

/* Fails only if a source does, or a texture is past the limit. The rest is listed in `unusable`. */
bool textures_load(Textures *textures, TextureSupply supply, Warnings *warnings, Error *unusable,
                   Error *err);

/* Gives up a texture that turned out to be damaged. */
void textures_drop(Textures *textures, Uuid id);

const RecipeImage *textures_find(const Textures *textures, Uuid id); /* NULL if unusable */

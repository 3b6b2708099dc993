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

/*
 * ERROR_MISSING_TEXTURE lists all that are not there or not whole. The others are loaded even so.
 */
bool textures_load(Textures *textures, TextureSupply supply, Warnings *warnings, Error *err);

/* Gives up the textures that such an error lists, and makes it a warning, if `skipped` is given. */
bool textures_skip(Textures *textures, Warnings *skipped, Error *err);

const RecipeImage *textures_find(const Textures *textures, Uuid id); /* NULL if unusable */

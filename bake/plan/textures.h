/* The wearables' textures that one bake wants: found, measured and checked. */
#pragma once

#include "bake/asset/assets.h"
#include "bake/compose/recipe.h"
#include "core/base/cache.h"
#include "core/base/warnings.h"

typedef struct {
    Arena *arena;
    Uuid *ids;
    size_t count;
    RecipeImage *images; /* parallel to the ids; with no shape until loaded, or if unusable */
    size_t loaded_count;
} Textures;

void textures_want(Textures *textures, Uuid id, const Wearable *wearable); /* which may be NULL */

typedef struct {
    int side;
    bool refuses_damaged; /* one that gives a picture in spite of damage is then missing too */
} TextureLimits;

typedef struct {
    const Assets *assets;
    Cache *cache; /* for stand-ins */
    TextureLimits limits;
    bool too_large_is_missing; /* a texture past the limit is then one more that is listed */
} TextureSupply;

/*
 * Loads those that have been wanted since the last call. ERROR_MISSING_TEXTURE lists all that are
 * not there or give no picture. The others are loaded even so.
 */
bool textures_load(Textures *textures, TextureSupply supply, Warnings *warnings, Error *err);

void textures_give_up(Textures *textures, const Uuid *ids, size_t count);

/* Gives up the textures that such an error lists, and makes it a warning, if `skipped` is given. */
bool textures_skip(Textures *textures, Warnings *skipped, Error *err);

const RecipeImage *textures_find(const Textures *textures, Uuid id); /* NULL if unusable */

bool textures_allow(const ImageFacts *facts, TextureLimits limits, Error *err);

/* Fails if the file is NULL, gives no picture, or is past the limits. */
bool textures_measure(const Blob *file, TextureLimits limits, ImageFacts *facts, Error *err);

/* The same, but the file is probed only if it is not known yet. */
bool textures_know(const Blob *file, TextureLimits limits, KnownTexture *known, Error *err);

/* Both say, once, that a texture is used in spite of its damage, if it has any. */
void textures_warn_of_damage(Warnings *warnings, const char *name, ImageDamage damage);
void textures_warn_by_id(Warnings *warnings, Uuid id, ImageDamage damage);

/* One request's use of what the store remembers of the grid's textures. */
#pragma once

#include "daemon/store/texture_table.h"

/* Start from {store, arena}. */
typedef struct {
    StoreAccess store;
    Arena *arena;
    TextureRecord *seen; /* every texture of the grid that the request has met */
    size_t seen_count;
} KnownTextures;

/* Sets known[i] for those that are remembered, of the ones that found[] lacks. */
bool known_textures_recall(KnownTextures *textures, const Uuid *ids, size_t count,
                           Blob *const *found, KnownTexture *known, Error *err);

/* The store's copy of a texture that has been recalled, if it has one. */
StoredBlob known_textures_file(const KnownTextures *textures, Uuid id);

/*
 * For files that have come from the grid, of which those that are known are remembered.
 * Remembering saves only work, so a failure of these two is not the request's.
 */
void known_textures_learn(KnownTextures *textures, const Uuid *ids, size_t count,
                          Blob *const *files, const KnownTexture *known);
void known_textures_forget(KnownTextures *textures, Uuid id);

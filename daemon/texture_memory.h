/* One request's use of what the store remembers of the grid's textures. */
#pragma once

#include "daemon/store/texture_table.h"

/* Start from {store, arena}. */
typedef struct {
    StoreAccess store;
    Arena *arena;
    TextureRecord *seen; /* every texture of the grid that the request has met */
    size_t seen_count;
} TextureMemory;

/* Sets known[i] for those that are remembered, of the ones that found[] lacks. */
bool texture_memory_recall(TextureMemory *memory, const Uuid *ids, size_t count, Blob *const *found,
                           KnownTexture *known, Error *err);

/* The store's copy of a texture that has been recalled, if it has one. */
StoredBlob texture_memory_file(const TextureMemory *memory, Uuid id);

/* Remembering saves only work, so a failure of these two is not the request's. */
void texture_memory_learn(TextureMemory *memory, const Uuid *ids, size_t count,
                          const Blob *const *files);
void texture_memory_forget(TextureMemory *memory, Uuid id);

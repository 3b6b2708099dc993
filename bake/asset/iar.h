/*
 * An OpenSim inventory archive. A file is never unpacked: it is read through once for its
 * inventory, and again for each batch of assets, so its size does not matter for memory.
 */
#pragma once

#include "bake/asset/assets.h"
#include "bake/asset/tarball.h"
#include "core/wearable/inventory.h"

enum { IAR_ITEM_LIMIT = 500000, IAR_PATH_LIMIT = 4096 };

/* A folder that holds wearables, or links to them. */
typedef struct {
    const char *path, *name;
    Uuid id; /* tells apart folders that have the same path */
    Inventory worn, attachments;
    Warnings warnings;
} IarOutfit;

typedef struct {
    Tarball tarball;
    IarOutfit *outfits;
    size_t outfit_count;
    Warnings warnings; /* of items that could not be read */
} Iar;

const Iar *iar_open(Arena *arena, const char *path, Error *err);
const Iar *iar_read(Arena *arena, Bytes file, Error *err); /* this one is kept in memory */
AssetSource iar_source(const Iar *iar);

/* By its id, its path, or else the end of its path, in either letter case. It must be the only
 * such. */
const IarOutfit *iar_find_outfit(const Iar *const *archives, size_t count, const char *name,
                                 Error *err);

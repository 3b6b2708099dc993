/*
 * An OpenSim inventory archive. A file is never unpacked: it is read through once for its
 * inventory, and again for each batch of assets, so its size does not matter for memory.
 */
#pragma once

#include "bake/asset/assets.h"
#include "bake/asset/tarball.h"
#include "core/wearable/inventory.h"

enum { IAR_ITEM_LIMIT = 500000, IAR_PATH_LIMIT = 4096 };

#define IAR_REGION_ADVICE "a region archive, which has no outfits; give it with --assets"

/* A folder, with what wearing its own items comes to. */
typedef struct {
    const char *path, *name;
    const char *stored_path; /* as in the archive, with each folder's id, and a / at the end */
    Uuid id;                 /* tells apart folders that have the same path */
    Inventory items;         /* its wearables, objects and links */
    Inventory worn, attachments;
    Warnings warnings;
} IarOutfit;

typedef struct {
    Tarball tarball;
    bool is_region; /* an OAR, which has assets as an inventory archive has, and no folders */
    /* Those with wearables come first, then those with only objects, and then the rest. */
    IarOutfit *folders;
    size_t dressing_count, listed_count, folder_count; /* each includes those before it */
    Inventory items;                                   /* all, sorted */
    Uuid *asset_ids;                                   /* sorted */
    size_t asset_count;
    Warnings warnings; /* of items that could not be read */
} Iar;

const Iar *iar_open(Arena *arena, const char *path, Error *err);
const Iar *iar_read(Arena *arena, Bytes file, Error *err); /* this one is kept in memory */
AssetSource iar_source(const Iar *iar);

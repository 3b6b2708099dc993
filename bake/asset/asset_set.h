/* Assets that are named one by one, fetched together, and then looked up. */
#pragma once

#include "bake/asset/assets.h"

typedef struct {
    Uuid *ids;
    size_t count;
    const Blob **files; /* once they are fetched; NULL for those that no source has */
} AssetSet;

void asset_set_want(AssetSet *set, Arena *arena, Uuid id); /* a repeat counts once */
bool asset_set_fetch(AssetSet *set, Arena *arena, const Assets *assets, Error *err);

/* The id's place in the set, or the set's count. */
size_t asset_set_index(const AssetSet *set, Uuid id);
const Blob *asset_set_file(const AssetSet *set, Uuid id); /* or NULL */

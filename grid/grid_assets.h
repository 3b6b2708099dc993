/* The grid's assets for one piece of work, to which one that is too large is a gap and no outage.
 */
#pragma once

#include "core/base/cache.h"
#include "grid/grid.h"

typedef struct {
    Grid *grid;
    Cache *cache;
    Allowance *allowance;
    Arena *arena; /* is charged for what is found */
    Uuid *too_large;
    size_t too_large_count;
} GridAssets;

/* As AssetSource's fetch() and refusal(). */
bool grid_assets_fetch(GridAssets *assets, const Uuid *ids, size_t count, Blob **found, Error *err);
const char *grid_assets_refusal(const GridAssets *assets, Uuid id);

#include "grid/grid_assets.h"

#include "grid/asset_service.h"

/* Asked for this many at a time, a request is stopped before it has taken much. */
enum { BATCH = 32 };

const char *grid_assets_refusal(const GridAssets *assets, Uuid id)
{
    size_t count = assets->too_large_count;
    return uuid_find(assets->too_large, count, id) < count ? "it is larger than max_asset" : NULL;
}

/* Asks for those that are neither found nor known to be too large. */
static bool ask_grid(GridAssets *assets, const Uuid *ids, size_t count, Blob **found, Error *err)
{
    Uuid wanted[BATCH];
    size_t places[BATCH];
    Blob *files[BATCH] = {0};
    size_t wanted_count = 0;
    for (size_t i = 0; i < count; i++) {
        if (found[i] || grid_assets_refusal(assets, ids[i]))
            continue;
        wanted[wanted_count] = ids[i];
        places[wanted_count++] = i;
    }
    if (wanted_count == 0)
        return true;
    bool ok = asset_service_fetch(assets->grid, assets->cache, assets->allowance, wanted,
                                  wanted_count, files, err);
    for (size_t n = 0; n < wanted_count; n++)
        found[places[n]] = files[n];
    return ok;
}

/* The grid's errors list ids only for assets that are too large. */
static bool fetch_batch(GridAssets *assets, const Uuid *ids, size_t count, Blob **found, Error *err)
{
    while (!ask_grid(assets, ids, count, found, err)) {
        if (err->id_count == 0)
            return false;
        for (size_t i = 0; i < err->id_count; i++)
            *ARENA_APPEND(assets->arena, assets->too_large, assets->too_large_count) = err->ids[i];
        error_clear(err);
    }
    size_t bytes = 0;
    for (size_t i = 0; i < count; i++)
        bytes += found[i] ? found[i]->bytes.size : 0;
    return arena_charge(assets->arena, bytes, err);
}

bool grid_assets_fetch(GridAssets *assets, const Uuid *ids, size_t count, Blob **found, Error *err)
{
    for (size_t first = 0; first < count; first += BATCH)
        if (!fetch_batch(assets, ids + first, MIN(count - first, BATCH), found + first, err))
            return false;
    return true;
}

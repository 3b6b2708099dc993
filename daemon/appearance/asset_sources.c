#include "daemon/appearance/asset_supply.h"

#include "daemon/appearance/known_textures.h"
#include "daemon/store/asset_table.h"
#include "grid/asset_service.h"

typedef struct {
    Service *service;
    StoreAccess store;
    Arena *arena;
    AssetService grid;
    KnownTextures textures;
} Supply;

static bool charge_for(const Supply *supply, Blob *const *found, size_t count, Error *err)
{
    return arena_charge(supply->arena, blob_total_size(found, count), err);
}

static bool fetch_from_folders(void *self, const Uuid *ids, size_t count, Blob **found, Error *err)
{
    const Supply *supply = self;
    for (size_t i = 0; i < count; i++) {
        const Blob *file = NULL;
        if (!assets_fetch(&supply->service->folders, supply->arena, &ids[i], 1, &file, err))
            return false;
        found[i] = shared_retain(file);
        if (!charge_for(supply, &found[i], 1, err))
            return false;
    }
    return true;
}

/*
 * Any machine may have deleted an id, so the store is always asked what it stands for. Content is
 * cached by its key, which cannot go out of date.
 */
static bool fetch_from_store(void *self, const Uuid *ids, size_t count, Blob **found, Error *err)
{
    const Supply *supply = self;
    Cache *cache = supply->service->asset_cache;
    StoredBlob *stored = arena_alloc(supply->arena, count, sizeof *stored);
    if (!asset_table_find(supply->store, supply->arena, ids, count, stored, err))
        return false;
    for (size_t i = 0; i < count; i++) {
        if (stored[i].key.size == 0)
            stored[i] = known_textures_file(&supply->textures, ids[i]);
        if (stored[i].key.size > 0)
            found[i] = cache_get(cache, digest_of(stored[i].key));
        if (found[i])
            stored[i] = (StoredBlob){0};
    }
    if (!blobs_load(supply->store, stored, count, found, err))
        return false;
    for (size_t i = 0; i < count; i++)
        if (found[i] && stored[i].key.size > 0)
            cache_put(cache, digest_of(stored[i].key), found[i]);
    return charge_for(supply, found, count, err);
}

/* What the grid has given before. A file that is in memory is cheaper than asking the store. */
static bool recall_from_memory(void *self, const Uuid *ids, size_t count, Blob **found,
                               KnownTexture *known, Error *err)
{
    Supply *supply = self;
    for (size_t i = 0; i < count; i++)
        found[i] = asset_service_peek(&supply->grid, ids[i]);
    if (!charge_for(supply, found, count, err))
        return false;
    return known_textures_recall(&supply->textures, ids, count, found, known, err);
}

static bool fetch_from_grid(void *self, const Uuid *ids, size_t count, Blob **found, Error *err)
{
    Supply *supply = self;
    return asset_service_fetch(&supply->grid, ids, count, found, NULL, err);
}

static bool learn_from_grid(void *self, const Uuid *ids, size_t count, Blob **found,
                            KnownTexture *known, Error *err)
{
    Supply *supply = self;
    bool ok = asset_service_fetch(&supply->grid, ids, count, found, known, err);
    known_textures_learn(&supply->textures, ids, count, found, known);
    return ok;
}

static const char *refusal_of_grid(void *self, Uuid id)
{
    const Supply *supply = self;
    return asset_service_refusal(&supply->grid, id);
}

static void reject_from_grid(void *self, Uuid id)
{
    Supply *supply = self;
    known_textures_forget(&supply->textures, id);
    asset_service_forget(&supply->grid, id);
}

const Assets *asset_supply_new(Service *service, StoreAccess store, Arena *arena, Grid *grid)
{
    Supply *supply = ARENA_NEW(arena, Supply);
    *supply = (Supply){service,
                       store,
                       arena,
                       {grid, service->asset_cache, store.allowance, arena},
                       {store, arena}};
    Assets *assets = ARENA_NEW(arena, Assets);
    assets_add(assets, arena, (AssetSource){fetch_from_folders, supply});
    assets_add(assets, arena, (AssetSource){fetch_from_store, supply});
    if (!grid || !grid_has(grid, GRID_ASSETS))
        return assets;
    assets_add(assets, arena, (AssetSource){.self = supply, .recall = recall_from_memory});
    assets_add(
        assets, arena,
        (AssetSource){fetch_from_grid, supply, reject_from_grid, learn_from_grid, refusal_of_grid});
    return assets;
}

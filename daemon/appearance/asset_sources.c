#include "daemon/appearance/asset_sources.h"

#include "daemon/appearance/known_textures.h"
#include "daemon/store/asset_table.h"
#include "grid/asset_downloads.h"

typedef struct {
    Service *service;
    StoreAccess store;
    Arena *arena;
    AssetDownloads grid;
    KnownTextures textures;
} Sources;

static bool charge_for(const Sources *sources, Blob *const *found, size_t count, Error *err)
{
    return arena_charge(sources->arena, blob_total_size(found, count), err);
}

static bool fetch_from_folders(void *self, const Uuid *ids, size_t count, Blob **found, Error *err)
{
    const Sources *sources = self;
    for (size_t i = 0; i < count; i++) {
        const Blob *file = NULL;
        if (!assets_fetch(&sources->service->folders, sources->arena, &ids[i], 1, &file, err))
            return false;
        found[i] = shared_retain(file);
        if (!charge_for(sources, &found[i], 1, err))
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
    const Sources *sources = self;
    Cache *cache = sources->service->asset_cache;
    StoredBlob *stored = arena_alloc(sources->arena, count, sizeof *stored);
    if (!asset_table_find(sources->store, sources->arena, ids, count, stored, err))
        return false;
    for (size_t i = 0; i < count; i++) {
        if (stored[i].key.size == 0)
            stored[i] = known_textures_file(&sources->textures, ids[i]);
        if (stored[i].key.size > 0)
            found[i] = cache_get(cache, digest_of(stored[i].key));
        if (found[i])
            stored[i] = (StoredBlob){0};
    }
    if (!blobs_load(sources->store, stored, count, found, err))
        return false;
    for (size_t i = 0; i < count; i++)
        if (found[i] && stored[i].key.size > 0)
            cache_put(cache, digest_of(stored[i].key), found[i]);
    return charge_for(sources, found, count, err);
}

/* What the grid has given before. A file that is in memory is cheaper than asking the store. */
static bool recall_from_memory(void *self, const Uuid *ids, size_t count, Blob **found,
                               KnownTexture *known, Error *err)
{
    Sources *sources = self;
    for (size_t i = 0; i < count; i++)
        found[i] = asset_downloads_peek(&sources->grid, ids[i]);
    if (!charge_for(sources, found, count, err))
        return false;
    return known_textures_recall(&sources->textures, ids, count, found, known, err);
}

static bool fetch_from_grid(void *self, const Uuid *ids, size_t count, Blob **found, Error *err)
{
    Sources *sources = self;
    return asset_downloads_fetch(&sources->grid, ids, count, found, NULL, err);
}

static bool learn_from_grid(void *self, const Uuid *ids, size_t count, Blob **found,
                            KnownTexture *known, Error *err)
{
    Sources *sources = self;
    bool ok = asset_downloads_fetch(&sources->grid, ids, count, found, known, err);
    known_textures_learn(&sources->textures, ids, count, found, known);
    return ok;
}

static const char *refusal_of_grid(void *self, Uuid id)
{
    const Sources *sources = self;
    return asset_downloads_refusal(&sources->grid, id);
}

static void reject_from_grid(void *self, Uuid id)
{
    Sources *sources = self;
    known_textures_forget(&sources->textures, id);
    asset_downloads_forget(&sources->grid, id);
}

const Assets *asset_sources_new(Service *service, StoreAccess store, Arena *arena, Grid *grid)
{
    Sources *sources = ARENA_NEW(arena, Sources);
    *sources = (Sources){service,
                         store,
                         arena,
                         {grid, service->asset_cache, store.allowance, arena},
                         {store, arena}};
    Assets *assets = ARENA_NEW(arena, Assets);
    assets_add(assets, arena, (AssetSource){fetch_from_folders, sources});
    assets_add(assets, arena, (AssetSource){fetch_from_store, sources});
    if (!grid || !grid_has(grid, GRID_ASSETS))
        return assets;
    assets_add(assets, arena, (AssetSource){.self = sources, .recall = recall_from_memory});
    assets_add(assets, arena,
               (AssetSource){fetch_from_grid, sources, reject_from_grid, learn_from_grid,
                             refusal_of_grid});
    return assets;
}

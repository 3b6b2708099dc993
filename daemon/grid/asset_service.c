#include "daemon/grid/asset_service.h"

enum { CACHE_VARIANT = 'g' };

typedef struct {
    Grid *grid;
    Cache *cache;
} Source;

typedef struct {
    Grid *grid;
    Arena *arena;
    const Uuid *ids;
} Order;

static bool download(void *context, const size_t *wanted, size_t count, void **assets, Error *err)
{
    const Order *order = context;
    GridCall *calls = arena_alloc(order->arena, count, sizeof *calls);
    for (size_t n = 0; n < count; n++)
        calls[n] = (GridCall){GRID_ASSETS, arena_printf(order->arena, "/assets/%s/data",
                                                        uuid_text(order->ids[wanted[n]]).text)};
    bool ok = grid_call(order->grid, calls, count, err);
    for (size_t n = 0; n < count; n++)
        assets[wanted[n]] = calls[n].reply;
    for (size_t n = 0; n < count; n++) {
        if (!calls[n].too_large)
            continue;
        error_clear(err);
        error_add_id(err, ERROR_GRID, order->ids[wanted[n]], "it is larger than max_asset");
    }
    return ok;
}

static bool fetch(void *self, const Uuid *ids, size_t count, Blob **found, Error *err)
{
    const Source *source = self;
    Order order = {source->grid, arena_new(), ids};
    CacheKey *keys = arena_alloc(order.arena, count, sizeof *keys);
    void **assets = arena_alloc(order.arena, count, sizeof *assets);
    for (size_t i = 0; i < count; i++)
        keys[i] = cache_key_of_id(ids[i], CACHE_VARIANT);
    bool ok = cache_gather(source->cache, keys, count, assets, download, &order, err);
    for (size_t i = 0; i < count; i++)
        found[i] = assets[i];
    arena_free(order.arena);
    return ok;
}

AssetSource asset_service_source(Arena *arena, Grid *grid, Cache *cache)
{
    Source *source = ARENA_NEW(arena, Source);
    *source = (Source){grid, cache};
    return (AssetSource){fetch, source};
}

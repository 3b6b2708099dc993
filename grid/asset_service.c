#include "grid/asset_service.h"

#include "bake/asset/filetype.h"
#include "image/image_file.h"

enum { CACHE_VARIANT = 'g' };

typedef struct {
    Grid *grid;
    Cache *cache;
    Allowance *allowance;
    const Uuid *ids;
} Order;

typedef struct {
    Cache *cache;
    Uuid id;
} Download;

/* What can be seen at a glance. A damaged texture is used, but the grid may mend it, so it is not
 * kept. */
static bool looks_usable(Bytes asset)
{
    Filetype type = filetype_of(asset);
    if (type != FILETYPE_IMAGE)
        return filetype_is_asset(type);
    Error ignored = {0};
    ImageFacts facts;
    bool whole = image_file_probe(asset, true, &facts, &ignored);
    error_clear(&ignored);
    return whole && !facts.damage;
}

/* Others who wait for this asset hear of it at once, and of none of the order's other assets. */
static void on_outcome(const GridCall *call, Error *failure)
{
    Download *download = call->context;
    if (call->too_large) {
        error_clear(failure);
        error_add_id(failure, ERROR_GRID, download->id, "it is larger than max_asset");
    }
    bool usable = call->reply && looks_usable(call->reply->bytes);
    cache_settle(download->cache, cache_key_of_id(download->id, CACHE_VARIANT),
                 usable ? call->reply : NULL, failure->code ? failure : NULL);
}

static bool download(void *context, const size_t *wanted, size_t count, void **assets, Error *err)
{
    const Order *order = context;
    Arena *arena = arena_new();
    GridCall *calls = arena_alloc(arena, count, sizeof *calls);
    Download *downloads = arena_alloc(arena, count, sizeof *downloads);
    for (size_t n = 0; n < count; n++) {
        Uuid id = order->ids[wanted[n]];
        downloads[n] = (Download){order->cache, id};
        calls[n] = (GridCall){
            .service = GRID_ASSETS,
            .path = arena_printf(arena, "/assets/%s/data", uuid_text(id).text),
            .on_outcome = on_outcome,
            .context = &downloads[n],
        };
    }
    bool ok = grid_call(order->grid, order->allowance, calls, count, err);
    for (size_t n = 0; n < count; n++)
        assets[wanted[n]] = calls[n].reply;
    arena_free(arena);
    return ok;
}

bool asset_service_fetch(Grid *grid, Cache *cache, Allowance *allowance, const Uuid *ids,
                         size_t count, Blob **found, Error *err)
{
    CacheKey *keys = memory_new(count, sizeof *keys);
    void **assets = memory_new(count, sizeof *assets);
    for (size_t i = 0; i < count; i++)
        keys[i] = cache_key_of_id(ids[i], CACHE_VARIANT);
    Order order = {grid, cache, allowance, ids};
    bool ok = cache_gather(cache, keys, count, assets,
                           (CacheOrder){download, &order, allowance_deadline(allowance)}, err);
    for (size_t i = 0; i < count; i++)
        found[i] = assets[i];
    free(assets);
    free(keys);
    return ok;
}

Blob *asset_service_peek(Cache *cache, Uuid id)
{
    return cache_peek(cache, cache_key_of_id(id, CACHE_VARIANT));
}

void asset_service_forget(Cache *cache, Uuid id)
{
    cache_remove(cache, cache_key_of_id(id, CACHE_VARIANT));
}

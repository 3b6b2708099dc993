#include "grid/asset_downloads.h"

#include "bake/asset/filetype.h"
#include "image/image_file.h"

enum { CACHE_VARIANT = 'g' };

#define TOO_LARGE "it is larger than max_asset"

/* Asked for this many at a time, a request is stopped before it has taken much. */
enum { BATCH = 32 };

typedef struct {
    Cache *cache;
    Uuid id;
    size_t place; /* among the caller's ids */
    KnownTexture texture;
} Download;

typedef struct {
    const AssetDownloads *downloads;
    Download wanted[BATCH];
} Order;

static CacheKey key_of(Uuid id)
{
    return cache_key_of_id(id, CACHE_VARIANT);
}

/* A damaged texture is used, but the grid may mend it, so it is not kept. */
static bool is_worth_keeping(const Blob *asset, KnownTexture *texture)
{
    Filetype type = filetype_of(asset->bytes);
    if (type != FILETYPE_IMAGE)
        return filetype_is_asset(type);
    Error ignored = {0};
    texture->is_known = image_file_probe(asset->bytes, true, &texture->facts, &ignored);
    texture->digest = asset->digest;
    error_clear(&ignored);
    return texture->is_known && !texture->facts.damage;
}

/* Others who wait for this asset hear of it at once, and of none of the order's other assets. */
static void on_outcome(const GridCall *call, Error *failure)
{
    Download *download = call->context;
    if (call->too_large) {
        error_clear(failure);
        error_add_id(failure, ERROR_GRID, download->id, TOO_LARGE);
    }
    bool keeps = call->reply && is_worth_keeping(call->reply, &download->texture);
    cache_settle(download->cache, key_of(download->id), keeps ? call->reply : NULL,
                 failure->code ? failure : NULL);
}

static bool download(void *context, const size_t *wanted, size_t count, void **assets, Error *err)
{
    Order *order = context;
    Arena *arena = arena_new();
    GridCall *calls = arena_alloc(arena, count, sizeof *calls);
    for (size_t n = 0; n < count; n++) {
        Download *download = &order->wanted[wanted[n]];
        calls[n] = (GridCall){
            .service = GRID_ASSETS,
            .path = arena_printf(arena, "/assets/%s/data", uuid_text(download->id).text),
            .on_outcome = on_outcome,
            .context = download,
        };
    }
    bool ok = grid_call(order->downloads->grid, order->downloads->allowance, calls, count, err);
    for (size_t n = 0; n < count; n++)
        assets[wanted[n]] = calls[n].reply;
    arena_free(arena);
    return ok;
}

const char *asset_downloads_refusal(const AssetDownloads *downloads, Uuid id)
{
    size_t count = downloads->too_large_count;
    return uuid_find(downloads->too_large, count, id) < count ? TOO_LARGE : NULL;
}

/* Asks for those of a batch that are neither found nor known to be too large. */
static bool ask(const AssetDownloads *downloads, const Uuid *ids, size_t count, Blob **found,
                KnownTexture *known, Error *err)
{
    Order order = {downloads};
    CacheKey keys[BATCH];
    size_t wanted = 0;
    for (size_t i = 0; i < count; i++) {
        if (found[i] || asset_downloads_refusal(downloads, ids[i]))
            continue;
        keys[wanted] = key_of(ids[i]);
        order.wanted[wanted++] = (Download){downloads->cache, ids[i], i};
    }
    void *assets[BATCH];
    CacheOrder making = {download, &order, allowance_deadline(downloads->allowance)};
    bool ok = cache_gather(downloads->cache, keys, wanted, assets, making, err);
    for (size_t n = 0; n < wanted; n++) {
        const Download *download = &order.wanted[n];
        found[download->place] = assets[n];
        if (known && assets[n])
            known[download->place] = download->texture;
    }
    return ok;
}

/* The grid's errors list ids only for assets that are too large. */
static bool fetch_batch(AssetDownloads *downloads, const Uuid *ids, size_t count, Blob **found,
                        KnownTexture *known, Error *err)
{
    while (!ask(downloads, ids, count, found, known, err)) {
        if (err->id_count == 0)
            return false;
        for (size_t i = 0; i < err->id_count; i++)
            *ARENA_APPEND(downloads->arena, downloads->too_large, downloads->too_large_count) =
                err->ids[i];
        error_clear(err);
    }
    return arena_charge(downloads->arena, blob_total_size(found, count), err);
}

bool asset_downloads_fetch(AssetDownloads *downloads, const Uuid *ids, size_t count, Blob **found,
                           KnownTexture *known, Error *err)
{
    for (size_t first = 0; first < count; first += BATCH) {
        size_t size = MIN(count - first, BATCH);
        if (!fetch_batch(downloads, ids + first, size, found + first, known ? known + first : NULL,
                         err))
            return false;
    }
    return true;
}

Blob *asset_downloads_peek(const AssetDownloads *downloads, Uuid id)
{
    return cache_peek(downloads->cache, key_of(id));
}

void asset_downloads_forget(const AssetDownloads *downloads, Uuid id)
{
    cache_remove(downloads->cache, key_of(id));
}

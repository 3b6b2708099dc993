#include "daemon/appearance/bake_files.h"

#include "bake/bake_job.h"
#include "core/base/clock.h"
#include "daemon/store/bake_locks.h"
#include "daemon/store/bake_table.h"
#include "daemon/store/publication_table.h"
#include "grid/bake_upload.h"

/* For a codestream that another request is loading or baking. Viewers have few threads. */
#define WAIT_SECONDS 1.0

typedef struct {
    Service *service;
    StoreAccess store;
    Uuid id;
    Output output;
    bool on_its_way;
} Order;

static bool draw_picture(Order *order, Arena *arena, Blob **file, Error *err)
{
    Recipe *recipe;
    if (!bake_table_get_recipe(order->store, arena, order->id, &recipe, err))
        return false;
    if (!recipe)
        return true;
    BakeJob job = {.recipe = recipe, .outputs = 1U << order->output};
    bool ok = bake_jobs_run(order->service->baker, order->store.allowance, &job, 1, err);
    *file = job.files[order->output];
    return ok;
}

/* The grid is asked for no id but those that Kiln has published. */
static bool fetch_from_grid(const Order *order, Blob **file, Error *err)
{
    Grid *grid = order->service->viewer_grid;
    if (!grid_has(grid, GRID_ASSETS))
        return true;
    bool published;
    Digest digest;
    if (!publication_table_find_bake(order->store, order->id, &published, &digest, err))
        return false;
    if (!published)
        return true;
    return bake_upload_fetch_back(grid, order->store.allowance, order->id, digest, file, err);
}

static bool load_codestream(Order *order, Arena *arena, Blob **file, Error *err)
{
    StoredBlob stored;
    if (!bake_locks_look(order->store, arena, order->id, &order->on_its_way, &stored, err))
        return false;
    if (!blobs_load(order->store, &stored, 1, file, err))
        return false;
    if (*file)
        return true;
    return fetch_from_grid(order, file, err);
}

static bool make_file(void *context, const size_t *wanted, size_t count, void **files, Error *err)
{
    (void)wanted, (void)count;
    Order *order = context;
    Arena *arena = arena_new_within(order->store.allowance, 0);
    Blob *file = NULL;
    bool ok = order->output == OUTPUT_J2C ? load_codestream(order, arena, &file, err)
                                          : draw_picture(order, arena, &file, err);
    *files = file;
    arena_free(arena);
    return ok;
}

const Blob *bake_files_get(Service *service, StoreAccess store, Arena *arena, Uuid id,
                           Output output, Error *err)
{
    Order order = {service, store, id, output};
    CacheKey key = cache_key_of_id(id, (uint8_t)output);
    CacheOrder how = {make_file, &order, allowance_deadline(store.allowance)};
    if (output == OUTPUT_J2C)
        how.deadline = MIN(how.deadline, clock_seconds() + WAIT_SECONDS);
    void *file;
    bool ok = cache_gather(service->bake_cache, &key, 1, &file, how, err);
    shared_give(arena, file);
    if (!ok)
        return NULL;
    if (!file && order.on_its_way)
        error_set(err, ERROR_BUSY, "bake %s is on its way", uuid_text(id).text);
    else if (!file)
        error_set(err, ERROR_NOT_FOUND, "there is no bake %s", uuid_text(id).text);
    return file;
}

void bake_files_forget(Service *service, Uuid id)
{
    for (Output output = 0; output < OUTPUT_COUNT; output++)
        cache_remove(service->bake_cache, cache_key_of_id(id, (uint8_t)output));
}

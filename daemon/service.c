#include "daemon/service.h"

#include "bake/asset/folder.h"
#include "core/base/file.h"
#include "core/character/locate.h"
#include "daemon/grid/asset_service.h"
#include "daemon/grid/library.h"

static void observe_stage(void *metrics, Stage stage, double seconds)
{
    static const char *const names[STAGE_COUNT] = {[STAGE_DECODE] = "decode",
                                                   [STAGE_COMPOSITE] = "composite",
                                                   [STAGE_ENCODE] = "encode",
                                                   [STAGE_PNG] = "png"};
    metrics_stage(metrics, names[stage], seconds);
    if (stage == STAGE_ENCODE)
        metrics_count(metrics, METRIC_BAKES, "");
}

Service *service_new(Arena *arena, const Config *config, Error *err)
{
    Service *service = ARENA_NEW(arena, Service);
    service->config = config;
    service->character = character_load(arena, locate_character(arena, config->character), err);
    if (!service->character ||
        !character_read_genepool(arena, service->character, &service->genepool, err))
        return NULL;

    service->body = base_body_load(arena, service->character, err);
    if (!service->body && err->code != ERROR_INCOMPLETE)
        return NULL;
    error_clear(err);

    service->asset_cache = cache_new(arena, config->asset_cache);
    service->bake_cache = cache_new(arena, config->bake_cache);
    for (size_t i = 0; i < config->assets.count; i++)
        if (!folder_add_to(&service->own_assets, arena, config->assets.items[i],
                           service->asset_cache, err))
            return NULL;
    folder_add_example(&service->own_assets, arena, service->asset_cache);

    service->metrics = metrics_new(arena);
    service->grid = grid_new(arena, config, service->metrics, err);
    if (!service->grid)
        return NULL;
    if (!library_load(arena, config->library.items, config->library.count, &service->library, err))
        return NULL;
    service->baker = baker_new(arena, (BakerSettings){
                                          .workers = (size_t)config->workers,
                                          .queue_length = (size_t)config->max_queue,
                                          .cache_bytes = config->texture_cache,
                                          .side_limit = config->max_image_side,
                                          .encoder = config->encoder,
                                          .observe = observe_stage,
                                          .observer = service->metrics,
                                      });
    service->memory.limit = config->max_memory;
    return service;
}

/* A stored asset never changes, so the cache needs no checking. */
static bool fetch_stored(void *self, const Uuid *ids, size_t count, Blob **found, Error *err)
{
    Service *service = self;
    for (size_t i = 0; i < count; i++) {
        CacheKey key = cache_key_of_id(ids[i], 0);
        if ((found[i] = cache_get(service->asset_cache, key)))
            continue;
        if (!store_get_asset(service->store, ids[i], &found[i], err))
            return false;
        if (found[i])
            cache_put(service->asset_cache, key, found[i]);
    }
    return true;
}

static Store *open_store(const Config *config, Arena *arena, Error *err)
{
    if (config->database)
        return store_open(arena, &postgres_engine, config->database, config->store_budget, err);
    if (!file_make_folder(config->state_dir, err))
        return NULL;
    const char *path = arena_printf(arena, "%s/" SERVICE_STORE_FILE, config->state_dir);
    Store *store = store_open(arena, &sqlite_engine, path, config->store_budget, err);
    if (!store)
        error_prefix(err, "%s", path);
    return store;
}

bool service_open_store(Service *service, Arena *arena, Error *err)
{
    service->store = open_store(service->config, arena, err);
    if (!service->store)
        return false;
    assets_add(&service->own_assets, arena, (AssetSource){fetch_stored, service});
    assets_add_all(&service->assets, arena, &service->own_assets);
    if (grid_has(service->grid, GRID_ASSETS))
        assets_add(&service->assets, arena,
                   asset_service_source(arena, service->grid, service->asset_cache));
    return true;
}

atomic_uint *service_updates_of(Service *service, Uuid agent)
{
    CacheKey hash = cache_key_of_id(agent, 0);
    return &service->updates[(hash.bytes[0] << 8 | hash.bytes[1]) % SERVICE_UPDATE_SLOTS];
}

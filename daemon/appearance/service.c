#include "daemon/appearance/service.h"

#include <string.h>

#include "bake/asset/folder.h"
#include "core/base/clock.h"
#include "core/base/file.h"
#include "core/character/locate.h"
#include "core/format/text.h"
#include "daemon/process/grid_metrics.h"
#include "daemon/store/housekeeper.h"
#include "grid/library.h"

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

static bool load_character(Service *service, Arena *arena, Error *err)
{
    const char *folder = locate_character(arena, service->config->character);
    service->character = character_load(arena, folder, NULL, err);
    if (!service->character)
        return false;
    if (!character_read_genepool(arena, service->character, &service->genepool, err))
        return false;
    service->body = base_body_load(arena, service->character, err);
    if (!service->body && err->code != ERROR_INCOMPLETE)
        return false;
    error_clear(err);
    return true;
}

static bool add_folders(Service *service, Arena *arena, Error *err)
{
    const ConfigList *paths = &service->config->assets;
    FolderReading reading = {service->asset_cache};
    for (size_t i = 0; i < paths->count; i++)
        if (!folder_or_archive_add_to(&service->folders, arena, paths->items[i], reading, err))
            return false;
    folder_add_example(&service->folders, arena, reading);
    return true;
}

static bool prepare_grid(Service *service, Arena *arena, Error *err)
{
    const Config *config = service->config;
    service->grid = grid_new(
        arena, config, grid_metrics_settings(service->metrics, config->grid_connections), err);
    if (!service->grid)
        return false;
    service->viewer_grid =
        grid_new(arena, config,
                 grid_metrics_settings(service->metrics, SERVICE_VIEWER_GRID_CONNECTIONS), err);
    if (!service->viewer_grid)
        return false;
    service->attachment_grid =
        grid_new(arena, config,
                 grid_metrics_settings(service->metrics, SERVICE_ATTACHMENT_GRID_CONNECTIONS), err);
    if (!service->attachment_grid)
        return false;
    return library_load(arena, config->library.items, config->library.count, &service->library,
                        err);
}

static void divide_memory(Service *service, Arena *arena)
{
    size_t all = service->config->max_memory;
    service->memory.limit = all;
    service->client_memory = (Quota){.limit = all / 2, .whole = &service->memory};
    service->viewer_memory = (Quota){.limit = all / 4, .whole = &service->memory};
    service->client_files = shared_files_new(arena, &service->client_memory);
    service->viewer_files = shared_files_new(arena, &service->viewer_memory);
}

Service *service_new(Arena *arena, const Config *config, Error *err)
{
    Service *service = ARENA_NEW(arena, Service);
    service->config = config;
    service->started = clock_timestamp();
    service->metrics = metrics_new(arena);
    service->asset_cache = cache_new(arena, config->asset_cache);
    service->bake_cache = cache_new(arena, config->bake_cache);
    divide_memory(service, arena);
    if (!load_character(service, arena, err))
        return NULL;
    if (!add_folders(service, arena, err))
        return NULL;
    if (!prepare_grid(service, arena, err))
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
    return service;
}

bool service_database(Arena *arena, const Config *config, SqlTarget *target, Error *err)
{
    *target = (SqlTarget){config->database};
    if (!config->database_password_file)
        return true;
    target->password = text_read_line(arena, config->database_password_file, err);
    if (!target->password)
        return FAIL_IN(err, "database_password_file");
    return true;
}

static Store *open_postgres(const Config *config, Arena *arena, Error *err)
{
    SqlTarget target;
    if (!service_database(arena, config, &target, err))
        return NULL;
    return store_open(arena, &postgres_engine, target, config->grace_period, err);
}

static Store *open_sqlite(const Config *config, Arena *arena, Error *err)
{
    if (!file_make_folder(config->state_dir, err))
        return NULL;
    const char *path = arena_printf(arena, "%s/" STORE_FILE_NAME, config->state_dir);
    Store *store = store_open(arena, &sqlite_engine, (SqlTarget){path}, config->grace_period, err);
    if (!store && !strstr(err->message, path))
        error_prefix(err, "%s", path);
    return store;
}

bool service_start(Service *service, Arena *arena, Error *err)
{
    const Config *config = service->config;
    service->store =
        config->database ? open_postgres(config, arena, err) : open_sqlite(config, arena, err);
    if (!service->store)
        return false;
    if (!housekeeper_start(arena, service->store, config->store_budget, service->metrics, err))
        return false;
    if (name_lookup_is_wanted(config)) {
        service->name_lookup =
            name_lookup_start(arena, config, service->store, service->metrics, err);
        if (!service->name_lookup)
            return false;
    }
    if (!publisher_is_wanted(config))
        return true;
    service->publisher =
        publisher_start(arena, config, service->store, &service->memory, service->metrics, err);
    return service->publisher != NULL;
}

atomic_uint *service_updates_of(Service *service, Uuid agent)
{
    CacheKey hash = cache_key_of_id(agent, 0);
    return &service->updates[(hash.bytes[0] << 8 | hash.bytes[1]) % SERVICE_UPDATE_SLOTS];
}

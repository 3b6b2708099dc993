#include <inttypes.h>
#include <microhttpd.h>

#include "api/document/character_document.h"
#include "api/document/document.h"
#include "bake/asset/example.h"
#include "core/base/clock.h"
#include "core/format/json.h"
#include "daemon/process/sizing.h"
#include "daemon/routes/routes.h"
#include "daemon/store/publication_table.h"
#include "grid/diagnosis.h"

/* Every simulator asks for the status every few seconds. The grid is not asked so often. */
#define GRID_CHECK_SECONDS 5.0

bool route_character(Exchange *exchange, Error *err)
{
    (void)err;
    return exchange_reply_value(exchange, MHD_HTTP_OK,
                                character_document_describe(exchange->service->character));
}

bool route_archetypes(Exchange *exchange, Error *err)
{
    (void)err;
    const Service *service = exchange->service;
    return exchange_reply_value(
        exchange, MHD_HTTP_OK,
        character_document_archetypes(service->character, service->genepool));
}

bool route_example(Exchange *exchange, Error *err)
{
    Example example;
    if (!example_read(exchange->arena, &example, err))
        return false;
    json_t *files = json_array();
    for (const ExampleFile *at = example.wearables; at < example.wearables + example.count; at++)
        json_array_append_new(files,
                              json_pack("{so so}", "name", json_text(at->name), "text",
                                        json_text(arena_copy(exchange->arena, at->file->bytes))));
    return exchange_reply_value(exchange, MHD_HTTP_OK, json_pack("{so}", "files", files));
}

bool route_health(Exchange *exchange, Error *err)
{
    (void)err;
    exchange_add_header(exchange, "Cache-Control", "no-store");
    return exchange_reply_value(exchange, MHD_HTTP_OK, json_pack("{ss}", "status", "ok"));
}

bool route_ready(Exchange *exchange, Error *err)
{
    size_t bytes;
    if (atomic_load(&exchange->service->draining))
        return FAIL(err, ERROR_UNAVAILABLE, "the daemon is stopping");
    /* Anyone may ask, so the reason is not given here. Requests that need the store give it. */
    if (!store_size(exchange->store, &bytes, err))
        return FAIL(err, ERROR_UNAVAILABLE, "the store cannot be reached");
    return route_health(exchange, err);
}

static bool check_for_residents(Exchange *exchange, Error *err)
{
    Service *service = exchange->service;
    size_t bytes;
    if (!diagnosis_check_character(service->character, err))
        return false;
    if (atomic_load(&service->draining))
        return FAIL(err, ERROR_UNAVAILABLE, "the daemon is stopping");
    if (!store_size(exchange->store, &bytes, err))
        return false;

    double answered = atomic_load(&service->grid_answered);
    if (answered > 0 && clock_seconds() - answered < GRID_CHECK_SECONDS)
        return true;
    if (!diagnosis_check_reading(service->grid, exchange->arena, err))
        return false;
    atomic_store(&service->grid_answered, clock_seconds());
    return true;
}

bool route_status(Exchange *exchange, Error *err)
{
    bool ready = check_for_residents(exchange, err);
    json_t *status = json_pack("{ss so sb so*}", "version", PACKAGE_VERSION, "character",
                               document_character(exchange->service->character), "ready", ready,
                               "reason", ready ? NULL : json_text(err->message));
    error_clear(err);
    json_object_set_new(status, "instance", json_sprintf("%" PRIx64, exchange->service->started));
    exchange_add_header(exchange, "Cache-Control", "no-store");
    return exchange_reply_value(exchange, MHD_HTTP_OK, status);
}

static void write_gauge(Buffer *out, const char *name, const char *help, size_t value)
{
    metrics_write_heading(out, name, help);
    metrics_write_value(out, name, "", (double)value);
}

static void write_caches(Buffer *out, const Service *service)
{
    static const char *const labels[] = {"cache=\"texture\"", "cache=\"asset\"", "cache=\"bake\""};
    static const char *const families[][2] = {
        {"kiln_cache_hits_total", "Look-ups that a cache answered."},
        {"kiln_cache_misses_total", "Look-ups that a cache could not answer."},
        {"kiln_cache_bytes", "Memory that a cache holds."},
    };
    CacheStats stats[] = {cache_stats(service->baker->textures), cache_stats(service->asset_cache),
                          cache_stats(service->bake_cache)};
    for (size_t family = 0; family < COUNT_OF(families); family++) {
        metrics_write_heading(out, families[family][0], families[family][1]);
        for (size_t i = 0; i < COUNT_OF(stats); i++) {
            uint64_t values[] = {stats[i].hits, stats[i].misses, stats[i].bytes};
            metrics_write_value(out, families[family][0], labels[i], (double)values[family]);
        }
    }
}

static void write_store(Buffer *out, const Exchange *exchange)
{
    Error ignored = {0};
    size_t bytes;
    size_t queued = 0;
    bool is_up = store_size(exchange->store, &bytes, &ignored);
    if (is_up && exchange->service->publisher)
        is_up = publication_table_count(exchange->store, NULL, 0, &queued, &ignored);
    error_clear(&ignored);
    write_gauge(out, "kiln_store_up", "Whether the store answers.", is_up);
    if (!is_up)
        return;
    write_gauge(out, "kiln_store_bytes", "Content in the store.", bytes);
    write_gauge(out, "kiln_publications_queued", "Agents and bakes that the grid has yet to get.",
                queued);
}

bool route_metrics(Exchange *exchange, Error *err)
{
    (void)err;
    Service *service = exchange->service;
    Buffer out = {0};
    metrics_write(service->metrics, &out);
    write_caches(&out, service);
    write_gauge(&out, "kiln_workers", "Baking threads.", pool_size(service->baker->pool));
    write_gauge(&out, "kiln_queue_jobs", "Requests using a worker or waiting for one.",
                atomic_load(&service->baker->callers->used));
    write_gauge(&out, "kiln_queue_capacity", "The most such requests.",
                service->baker->callers->limit);
    write_gauge(&out, "kiln_request_memory_bytes", "Memory counted for requests in flight.",
                atomic_load(&service->memory.used));
    write_gauge(&out, "kiln_memory_bound_bytes", "The most memory that these settings can take.",
                sizing_memory_bound(service));
    write_store(&out, exchange);
    return exchange_reply_buffer(exchange, MHD_HTTP_OK, "text/plain; version=0.0.4; charset=utf-8",
                                 &out);
}

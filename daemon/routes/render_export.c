/* Portraits and exports, of an outfit or of a stored agent. */
#include <microhttpd.h>
#include <string.h>

#include "core/base/clock.h"
#include "daemon/routes/agents.h"
#include "daemon/routes/baking.h"
#include "daemon/routes/request_reader.h"
#include "daemon/routes/routes.h"

static bool load_recipe(Exchange *exchange, Bake *bake, Error *err)
{
    Recipe *recipe;
    if (!bake_table_get_recipe(exchange->store, exchange->arena, bake->id, &recipe, err))
        return false;
    if (!recipe)
        return FAIL(err, ERROR_BUSY, "the agent changed clothes just now");
    bake->recipe = recipe;
    return true;
}

static Pipeline *recall_agent(Exchange *exchange, Request *request, Error *err)
{
    if (request_has_outfit(request) || request->param_count > 0) {
        error_set(err, ERROR_INVALID, "agent_id: give an agent or an outfit, not both");
        return NULL;
    }
    const json_t *document = agents_load(exchange, request->scene.agent_id, err);
    if (!document)
        return NULL;
    Pipeline *pipeline = pipeline_recall(request, document, exchange->service->character,
                                         baking_assets(exchange), err);
    if (!pipeline)
        return NULL;
    for (Slot slot = 0; slot < SLOT_COUNT; slot++) {
        Bake *bake = &pipeline->appearance->bakes[slot];
        if (bake->state != BAKE_BAKED)
            continue;
        if (!load_recipe(exchange, bake, err))
            return NULL;
    }
    return pipeline;
}

/* The reply is a file, so its warnings go by their codes in a header. */
static void add_warnings(Exchange *exchange, const Warnings *warnings)
{
    const char *codes = "";
    for (size_t i = 0; i < warnings->count; i++)
        if (!strstr(codes, warnings->items[i].code))
            codes = arena_printf(exchange->arena, "%s%s%s", codes, *codes ? ", " : "",
                                 warnings->items[i].code);
    if (*codes)
        exchange_add_header(exchange, "Kiln-Warnings", codes);
}

static bool produce(Exchange *exchange, Product product, Error *err)
{
    Service *service = exchange->service;
    Request *request = request_reader_read(exchange, err);
    if (!request)
        return false;
    if (!service->body)
        return FAIL(err, ERROR_INCOMPLETE, "the character has no meshes");
    Pipeline *pipeline = request->scene.of_agent
                             ? recall_agent(exchange, request, err)
                             : baking_resolve(exchange, request, baking_assets(exchange), err);
    double started = clock_seconds();
    if (!pipeline)
        return false;
    Buffer file = {0};
    if (!pipeline_draw(pipeline, product, service->body, service->baker, &file, err))
        return false;
    metrics_stage(service->metrics, product == PRODUCT_EXPORT ? "export" : "render",
                  clock_seconds() - started);
    add_warnings(exchange, &request->warnings);
    return exchange_reply_buffer(exchange, MHD_HTTP_OK,
                                 product == PRODUCT_EXPORT ? "model/gltf-binary" : "image/png",
                                 &file);
}

bool route_export(Exchange *exchange, Error *err)
{
    return produce(exchange, PRODUCT_EXPORT, err);
}

bool route_render(Exchange *exchange, Error *err)
{
    return produce(exchange, PRODUCT_PORTRAIT, err);
}

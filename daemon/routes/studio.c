#include "body/studio.h"

#include <microhttpd.h>
#include <string.h>

#include "core/base/clock.h"
#include "daemon/routes/agents.h"
#include "daemon/routes/intake.h"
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

static Figure *figure_of_agent(Exchange *exchange, Request *request, Error *err)
{
    if (request_has_outfit(request) || request->param_count > 0) {
        error_set(err, ERROR_INVALID, "agent_id: give an agent or an outfit, not both");
        return NULL;
    }
    const json_t *document = agents_load(exchange, request->scene.agent_id, err);
    Figure *figure = document ? figure_of_document(request, document, exchange->service->character,
                                                   intake_assets(exchange), err)
                              : NULL;
    for (Slot slot = 0; figure && slot < SLOT_COUNT; slot++)
        if (figure->appearance->bakes[slot].state == BAKE_BAKED &&
            !load_recipe(exchange, &figure->appearance->bakes[slot], err))
            return NULL;
    return figure;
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
    Request *request = intake_read(exchange, err);
    if (!request)
        return false;
    if (!service->body)
        return FAIL(err, ERROR_INCOMPLETE, "the character has no meshes");
    const Figure *figure = request->scene.of_agent
                               ? figure_of_agent(exchange, request, err)
                               : intake_resolve(exchange, request, intake_assets(exchange), err);
    double started = clock_seconds();
    if (!figure)
        return false;
    Buffer file = {0};
    if (!studio_make(product, figure, service->body, service->baker, &file, err))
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

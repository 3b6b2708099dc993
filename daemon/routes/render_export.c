/* Portraits and exports, of an outfit or of a stored agent. */
#include "daemon/routes/render_export.h"

#include <microhttpd.h>

#include "api/request/fields.h"
#include "core/base/clock.h"
#include "core/format/json.h"
#include "daemon/http/warning_headers.h"
#include "daemon/routes/agents.h"
#include "daemon/routes/baking.h"
#include "daemon/routes/request_reader.h"
#include "daemon/routes/routes.h"
#include "daemon/routes/stored_agent.h"

bool render_export_draw(Exchange *exchange, Pipeline *pipeline, Product product, Buffer *file,
                        Error *err)
{
    Service *service = exchange->service;
    if (!service->body)
        return FAIL(err, ERROR_INCOMPLETE, "the character has no meshes");
    double started = clock_seconds();
    if (!pipeline_draw(pipeline, product, service->body, service->baker, file, err))
        return false;
    metrics_stage(service->metrics, product == PRODUCT_EXPORT ? "export" : "render",
                  clock_seconds() - started);
    return true;
}

static Pipeline *find_subject(Exchange *exchange, Request *request, Error *err)
{
    if (!request->scene.of_agent)
        return baking_resolve(exchange, request, baking_assets(exchange), err);
    if (request_has_outfit(request) || request_moves_sliders(request)) {
        error_set(err, ERROR_INVALID, "agent_id: give an agent or an outfit, not both");
        return NULL;
    }
    json_t *document = agents_load(exchange, request->scene.agent_id, NULL, err);
    if (!document)
        return NULL;
    return stored_agent_recall_to_draw(exchange, request, request->scene.agent_id, document, err);
}

static bool produce(Exchange *exchange, Product product, Error *err)
{
    Request *request = request_reader_read(exchange, err);
    if (!request)
        return false;
    request->is_for_picture = true;
    if (request->scene.of_agent)
        fields_warn_of_unused(request,
                              product == PRODUCT_EXPORT ? USE_AGENT_EXPORT : USE_AGENT_PORTRAIT);
    else
        fields_warn_of_unused(request, product == PRODUCT_EXPORT ? USE_EXPORT : USE_PORTRAIT);
    Pipeline *pipeline = find_subject(exchange, request, err);
    if (!pipeline)
        return false;
    Buffer file = {0};
    if (!render_export_draw(exchange, pipeline, product, &file, err))
        return false;
    warning_headers_add(exchange,
                        json_give(exchange->arena, document_warnings(&request->warnings)));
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

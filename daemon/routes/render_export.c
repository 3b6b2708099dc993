/* Portraits and exports, of an outfit or of a stored agent. */
#include "daemon/routes/render_export.h"

#include <microhttpd.h>
#include <string.h>

#include "api/request/fields.h"
#include "core/base/clock.h"
#include "core/format/json.h"
#include "daemon/routes/agents.h"
#include "daemon/routes/baking.h"
#include "daemon/routes/request_reader.h"
#include "daemon/routes/routes.h"
#include "daemon/routes/stored_agent.h"

/* Proxies commonly allow 4 KiB for all of a reply's headers. */
enum { LONGEST_DETAILS = 2500 };

static void add_codes(Exchange *exchange, const json_t *warnings)
{
    const char *codes = "";
    for (size_t i = 0; i < json_array_size(warnings); i++) {
        const char *code = json_get_string(json_array_get(warnings, i), "code");
        if (!strstr(codes, code))
            codes = arena_printf(exchange->arena, "%s%s%s", codes, *codes ? ", " : "", code);
    }
    exchange_add_header(exchange, "Kiln-Warnings", codes);
}

/* As JSON in ASCII, so that no name of an item can break out of the header. */
static void add_details(Exchange *exchange, const json_t *warnings)
{
    Buffer list = {0};
    for (size_t i = 0; i < json_array_size(warnings); i++) {
        char *entry =
            memory_check(json_dumps(json_array_get(warnings, i), JSON_COMPACT | JSON_ENSURE_ASCII));
        if (list.size + strlen(entry) < LONGEST_DETAILS)
            buffer_printf(&list, "%s%s", list.size ? "," : "", entry);
        free(entry);
    }
    exchange_add_header(exchange, "Kiln-Warning-Details",
                        arena_printf(exchange->arena, "[%s]", buffer_string(&list)));
    buffer_free(&list);
}

void render_export_add_warnings(Exchange *exchange, const json_t *warnings)
{
    if (json_array_size(warnings) == 0)
        return;
    add_codes(exchange, warnings);
    add_details(exchange, warnings);
}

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
    render_export_add_warnings(exchange,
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

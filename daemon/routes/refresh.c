#include "core/format/json.h"
#include "core/format/llsd.h"
#include "daemon/grid/current_outfit.h"
#include "daemon/routes/agents.h"
#include "daemon/routes/intake.h"
#include "daemon/routes/routes.h"

static bool read_viewer_body(Exchange *exchange, Request *request, Error *err)
{
    const json_t *body = llsd_parse_xml(exchange->arena, exchange->body, err);
    if (!body)
        return false;
    request->cof_version = (int)json_get_integer(body, "cof_version");
    return (json_is_integer(json_object_get(body, "cof_version")) && request->cof_version >= 0) ||
           FAIL(err, ERROR_INVALID, "the body must be an LLSD map with an integer cof_version");
}

/* The body is the viewer's, or options as for any bake, or nothing. */
static Request *read_options(Exchange *exchange, Error *err)
{
    Request *request;
    exchange->speaks_for_viewer = exchange_has_type(exchange, EXCHANGE_LLSD_TYPE) ||
                                  bytes_contain(bytes_first(exchange->body, 100), "<llsd");
    if (exchange->body.size > 0 && !exchange->speaks_for_viewer)
        request = intake_read(exchange, err);
    else if ((request = intake_read_query(exchange, err)) && exchange->speaks_for_viewer &&
             !read_viewer_body(exchange, request, err))
        return NULL;
    if (request && request_has_outfit(request)) {
        error_set(err, ERROR_INVALID,
                  "a refresh takes its outfit from the grid, not from the request");
        return NULL;
    }
    return request;
}

/*
 * What the grid says now is newer than what was stored before it was asked, whatever the numbers:
 * a folder's version wraps round, and goes back when a database is restored.
 */
bool route_refresh(Exchange *exchange, Error *err)
{
    Uuid agent;
    int stored;
    Request *request = read_options(exchange, err);
    if (!request || !exchange_uuid(exchange, 0, &agent, err) ||
        !agents_version(exchange, agent, &stored, err))
        return false;
    int asked = request->cof_version;
    if (!current_outfit_read(exchange->service->grid, agent, request, err))
        return false;
    if (asked != REQUEST_NO_VERSION && request->cof_version != REQUEST_NO_VERSION &&
        asked != request->cof_version)
        return agents_refuse_version(exchange, asked, request->cof_version, err);
    request->cof_version = MAX(request->cof_version, asked);
    request->needs_body_parts = true;

    json_t *document = agents_dress(exchange, agent, request, stored, err);
    if (document && exchange->speaks_for_viewer)
        json_object_set_new(document, "success", json_true());
    return document && intake_reply(exchange, document, request, err);
}

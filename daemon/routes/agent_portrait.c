/* An agent's portrait for a grid's web pages, which is drawn once for each outfit. */
#include <string.h>

#include "api/document/stored_document.h"
#include "api/request/fields.h"
#include "core/base/clock.h"
#include "core/format/json.h"
#include "daemon/http/download.h"
#include "daemon/http/warning_headers.h"
#include "daemon/routes/agents.h"
#include "daemon/routes/render_export.h"
#include "daemon/routes/routes.h"
#include "daemon/routes/stored_agent.h"
#include "daemon/store/portrait_table.h"

/* What was missing may turn up, so a portrait with a gap is drawn again after this. */
#define LIFE_WITH_GAPS (600 * CLOCK_SECOND)

static bool is_stored_size(int size)
{
    return size == 128 || size == 256 || size == 512;
}

/* The rest of the query is no error, since web pages add to it to get past caches. */
static Request *read_options(Exchange *exchange, Error *err)
{
    static const char *const keys[] = {"view", "size"};
    Request *request = request_new(exchange->arena);
    request->missing = MISSING_SKIP;
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        const char *text = exchange_query(exchange, keys[i]);
        if (text && !fields_read_text(request, keys[i], bytes_of_string(text), err))
            return NULL;
    }
    if (exchange->is_public && !is_stored_size(request->scene.camera.width)) {
        error_set(err, ERROR_INVALID, "size: must be 128, 256 or 512");
        return NULL;
    }
    return request;
}

static bool has_gap(const Warnings *warnings)
{
    static const char *const codes[] = {"missing_attachment", "incomplete_attachment",
                                        "missing_textures", "attachments_unread"};
    for (size_t i = 0; i < warnings->count; i++)
        for (size_t n = 0; n < COUNT_OF(codes); n++)
            if (strcmp(warnings->items[i].code, codes[n]) == 0)
                return true;
    return false;
}

static bool draw(Exchange *exchange, Request *request, json_t *document, Portrait *portrait,
                 Error *err)
{
    Pipeline *pipeline =
        stored_agent_recall_to_draw(exchange, request, portrait->agent, document, err);
    if (!pipeline)
        return false;
    Buffer file = {0};
    if (!render_export_draw(exchange, pipeline, PRODUCT_PORTRAIT, &file, err))
        return false;
    portrait->png = shared_give(exchange->arena, blob_from_buffer(&file));
    Buffer warnings = {0};
    json_write(&warnings, json_give(exchange->arena, document_warnings(&request->warnings)), false);
    portrait->warnings = arena_adopt(exchange->arena, &warnings);
    portrait->good_until =
        has_gap(&request->warnings) ? clock_timestamp() + LIFE_WITH_GAPS : INT64_MAX;
    return true;
}

static bool find_or_draw(Exchange *exchange, Request *request, Portrait *portrait, Error *err)
{
    int64_t revision;
    json_t *document = agents_load(exchange, portrait->agent, &revision, err);
    if (!document)
        return false;
    if (!is_stored_size(portrait->size))
        return draw(exchange, request, document, portrait, err);
    portrait->look = stored_document_look(document, exchange->service->character);
    if (!portrait_table_get(exchange->store, exchange->arena, portrait, err))
        return false;
    if (portrait->png)
        return true;
    if (!draw(exchange, request, document, portrait, err))
        return false;
    return portrait_table_put(exchange->store, portrait, revision, err);
}

bool route_portrait(Exchange *exchange, Error *err)
{
    Request *request = read_options(exchange, err);
    if (!request)
        return false;
    Portrait portrait = {.head_only = request->scene.camera.head_only,
                         .size = request->scene.camera.width};
    if (!exchange_uuid(exchange, 0, &portrait.agent, err))
        return false;
    if (!find_or_draw(exchange, request, &portrait, err))
        return false;
    if (!exchange->is_public)
        warning_headers_add(exchange, json_parse(exchange->arena, portrait.warnings, err));
    if (err->code)
        return false;

    Service *service = exchange->service;
    SharedFiles *files = exchange->is_public ? service->viewer_files : service->client_files;
    const Blob *file =
        shared_files_open(files, exchange->reply_arena, digest_of(KEY_BYTES(portrait.png->digest)),
                          portrait.png, err);
    if (!file)
        return false;
    return download_reply(exchange, file, "image/png", DOWNLOAD_CHANGES, err);
}

/* What stands in the way of a picture can name the resident's items, so the public is not told. */
bool route_public_portrait(Exchange *exchange, Error *err)
{
    if (route_portrait(exchange, err))
        return true;
    if (err->code == ERROR_TOO_LARGE || err->code == ERROR_INCOMPLETE)
        error_set(err, ERROR_NOT_FOUND, "the agent has no portrait");
    return false;
}

bool route_public_portrait_at_once(Exchange *exchange, Error *err)
{
    if (!exchange->service->config->public_portraits)
        return FAIL(err, ERROR_NOT_FOUND, "portraits are not public: see public_portraits");
    return true;
}

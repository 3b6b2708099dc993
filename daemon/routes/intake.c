#include "daemon/routes/intake.h"

#include <microhttpd.h>
#include <string.h>

#include "bake/report/document.h"
#include "bake/report/extras.h"
#include "bake/request/fields.h"
#include "bake/request/filetype.h"
#include "core/base/clock.h"
#include "core/format/json.h"
#include "daemon/grid/publish.h"
#include "daemon/http/form.h"
#include "daemon/log.h"
#include "daemon/shelf.h"

/* Assets are fetched this many at a time, so that a request is stopped before it has taken much. */
enum { FETCH_BATCH = 32 };

static bool add_file(Request *request, const char *name, Bytes content, Error *err)
{
    return request_add_file(request, name, shared_give(request->arena, blob_new(content)), err);
}

/* A texture's id may be its field's name as well as its file's. */
static bool add_part(Request *request, const FormPart *part, Error *err)
{
    Uuid id;
    bool is_file = part->file_name || filetype_of(part->content) != FILETYPE_UNKNOWN;
    if (!is_file)
        return fields_read_text(request, part->name, part->content, err);
    if (part->content.size == 0 && part->file_name && !*part->file_name)
        return true; /* a browser's file input with nothing chosen */
    bool by_field = !part->file_name || uuid_from_file_name(part->name, &id);
    return add_file(request, by_field ? part->name : part->file_name, part->content, err);
}

static bool read_body(Exchange *exchange, Request *request, Error *err)
{
    Bytes body = exchange->body;
    if (body.size == 0)
        return request->scene.of_agent ||
               FAIL(err, ERROR_INVALID,
                    "the body is empty: send JSON, or files as multipart/form-data");
    if (exchange_has_type(exchange, "multipart/form-data")) {
        FormPart *parts;
        size_t count;
        bool ok = form_parse(exchange, &parts, &count, err);
        for (size_t i = 0; ok && i < count; i++)
            ok = add_part(request, &parts[i], err);
        return ok;
    }
    if (!exchange_has_type(exchange, "application/json") && filetype_of(body) != FILETYPE_UNKNOWN)
        return add_file(request, "body", body, err);
    const json_t *fields = json_parse(exchange->arena, body, err);
    return fields && fields_read(request, fields, err);
}

typedef struct {
    Request *request;
    Error *err;
} Query;

static enum MHD_Result on_query_field(void *context, enum MHD_ValueKind kind, const char *key,
                                      const char *value)
{
    (void)kind;
    const Query *query = context;
    return fields_read_text(query->request, key, bytes_of_string(value ? value : "true"),
                            query->err)
               ? MHD_YES
               : MHD_NO;
}

Request *intake_read_query(Exchange *exchange, Error *err)
{
    Request *request = request_new(exchange->arena);
    request->garment_limit = (size_t)exchange->service->config->max_layers;
    request->genepool = exchange->service->genepool;
    MHD_get_connection_values(exchange->connection, MHD_GET_ARGUMENT_KIND, on_query_field,
                              &(Query){request, err});
    if (!err->code)
        return request;
    error_prefix(err, "query");
    return NULL;
}

Request *intake_read(Exchange *exchange, Error *err)
{
    Request *request = intake_read_query(exchange, err);
    return request && read_body(exchange, request, err) ? request : NULL;
}

static bool fetch_and_charge(void *self, const Uuid *ids, size_t count, Blob **found, Error *err)
{
    Exchange *exchange = self;
    bool ok = true;
    for (size_t first = 0; ok && first < count; first += FETCH_BATCH) {
        const Blob *batch[FETCH_BATCH] = {0};
        size_t size = MIN(count - first, FETCH_BATCH);
        ok = assets_fetch(&exchange->service->assets, exchange->arena, ids + first, size, batch,
                          err);
        for (size_t i = 0; ok && i < size; i++) {
            found[first + i] = shared_retain(batch[i]);
            ok = !batch[i] || exchange_charge(exchange, batch[i]->bytes.size, err);
        }
    }
    return ok;
}

const Assets *intake_assets(Exchange *exchange)
{
    Assets *assets = ARENA_NEW(exchange->arena, Assets);
    assets_add(assets, exchange->arena, (AssetSource){fetch_and_charge, exchange});
    return assets;
}

Figure *intake_resolve(Exchange *exchange, Request *request, const Assets *assets, Error *err)
{
    Service *service = exchange->service;
    double started = clock_seconds();
    Figure *figure = figure_resolve(request, service->character, assets, err);
    metrics_stage(service->metrics, "resolve", clock_seconds() - started);
    return figure;
}

Figure *intake_bake(Exchange *exchange, Request *request, const Assets *assets, Error *err)
{
    Service *service = exchange->service;
    Figure *figure = intake_resolve(exchange, request, assets, err);
    if (!figure || !appearance_bake(figure->appearance, service->baker, shelf_make, service, err))
        return NULL;
    const Appearance *appearance = figure->appearance;

    /* An inline file is held as itself, as base64, and in the reply's text. */
    size_t inline_bytes = 0;
    for (Slot slot = 0; slot < SLOT_COUNT; slot++)
        for (Output output = 0; output < OUTPUT_COUNT; output++)
            if (appearance->bakes[slot].files[output] && request->inline_outputs >> output & 1)
                inline_bytes += 4 * appearance->bakes[slot].files[output]->bytes.size;
    return exchange_charge(exchange, inline_bytes, err) ? figure : NULL;
}

json_t *intake_document(const Figure *figure)
{
    DocumentLinks links = {WANT_J2C | WANT_PNG, "/v1/bakes/"};
    return json_give(figure->appearance->request->arena, figure_document(figure, links));
}

void intake_deliver(Exchange *exchange, const Appearance *appearance, const Uuid *agent,
                    json_t *document)
{
    Service *service = exchange->service;
    Warnings *warnings = &appearance->request->warnings;
    Error why = {0};
    if (!publish(service->grid, service->store, appearance, agent, &why)) {
        log_say("warning", "id=%s could not publish: %s", exchange->id, why.message);
        warnings_add(warnings, "not_published", "%s",
                     exchange->speaks_for_viewer ? "the grid did not take the bakes" : why.message);
        json_object_set_new(document, "warnings", document_warnings(warnings));
    }
    error_clear(&why);
    extras_add_files(document, appearance);
}

bool intake_reply(Exchange *exchange, json_t *document, const Request *request, Error *err)
{
    return extras_add(document, exchange->service->character, request, err) &&
           exchange_reply_value(exchange, MHD_HTTP_OK, json_incref(document));
}

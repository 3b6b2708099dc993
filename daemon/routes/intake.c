#include "daemon/routes/intake.h"

#include <microhttpd.h>
#include <string.h>

#include "bake/report/document.h"
#include "bake/report/extras.h"
#include "bake/request/fields.h"
#include "bake/request/filetype.h"
#include "core/base/clock.h"
#include "core/format/json.h"
#include "daemon/asset_supply.h"
#include "daemon/bake_supply.h"
#include "daemon/http/form.h"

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

const Assets *intake_assets(Exchange *exchange)
{
    return asset_supply_new(exchange->service, exchange->store, exchange->arena,
                            SUPPLY_OWN_AND_GRID);
}

Figure *intake_resolve(Exchange *exchange, Request *request, const Assets *assets, Error *err)
{
    Service *service = exchange->service;
    double started = clock_seconds();
    Figure *figure = figure_resolve(request, service->character, assets, err);
    metrics_stage(service->metrics, "resolve", clock_seconds() - started);
    return figure;
}

static bool prepare_inline_files(Exchange *exchange, Appearance *appearance, Error *err)
{
    /* Beside the file itself come its base64, and the reply's text in a growing buffer. */
    enum { INLINE_COST = 4 };
    unsigned outputs = appearance->request->inline_outputs;
    if (outputs & WANT_PNG) {
        if (!appearance_make_files(appearance, exchange->service->baker, WANT_PNG, err))
            return false;
    }
    size_t bytes = 0;
    for (Slot slot = 0; slot < SLOT_COUNT; slot++)
        for (Output output = 0; output < OUTPUT_COUNT; output++)
            if (appearance->bakes[slot].files[output] && outputs >> output & 1)
                bytes += appearance->bakes[slot].files[output]->bytes.size;
    return arena_charge(exchange->arena, INLINE_COST * bytes, err);
}

static bool make_bakes(void *context, Appearance *appearance, Error *err)
{
    Exchange *exchange = context;
    BakeSupply supply = {exchange->service, exchange->store, exchange->arena};
    if (!bake_supply_make(&supply, appearance, err))
        return false;
    return prepare_inline_files(exchange, appearance, err);
}

Figure *intake_bake(Exchange *exchange, Request *request, const Assets *assets, Error *err)
{
    Figure *figure = intake_resolve(exchange, request, assets, err);
    if (!figure)
        return NULL;
    if (!appearance_bake(figure->appearance, exchange->service->baker, make_bakes, exchange, err))
        return NULL;
    return figure;
}

json_t *intake_document(const Figure *figure)
{
    DocumentLinks links = {WANT_J2C | WANT_PNG, "/v1/bakes/"};
    return json_give(figure->appearance->request->arena, figure_document(figure, links));
}

bool intake_keep_bakes(Exchange *exchange, const Appearance *appearance, Error *err)
{
    StoreBake bakes[SLOT_COUNT];
    size_t count = bake_supply_list(appearance, bakes);
    double started = clock_seconds();
    bool ok = bake_table_put(exchange->store, bakes, count, true, err);
    metrics_stage(exchange->service->metrics, "store", clock_seconds() - started);
    return ok;
}

void intake_await_publishing(Exchange *exchange, const Uuid *ids, size_t count,
                             const Appearance *appearance, json_t *document)
{
    Publisher *publisher = exchange->service->publisher;
    if (!publisher)
        return;
    if (exchange->speaks_for_viewer) {
        publisher_wake(publisher);
        return;
    }
    Error why = {0};
    if (publisher_await(publisher, exchange->store, ids, count, &why))
        return;
    Warnings warnings = {.arena = appearance->request->arena};
    warnings_add(&warnings, "not_published",
                 "the grid does not have the bakes yet, and Kiln keeps trying: %s", why.message);
    document_add_warnings(document, &warnings);
    error_clear(&why);
}

bool intake_reply(Exchange *exchange, json_t *document, const Request *request, Error *err)
{
    return extras_add(document, exchange->service->character, request, err) &&
           exchange_reply_value(exchange, MHD_HTTP_OK, json_incref(document));
}

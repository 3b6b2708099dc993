#include "daemon/routes/request_reader.h"

#include <microhttpd.h>

#include "api/request/fields.h"
#include "api/request/request_archive.h"
#include "bake/asset/filetype.h"
#include "core/format/json.h"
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

static bool read_form(Exchange *exchange, Request *request, Error *err)
{
    FormPart *parts;
    size_t count;
    if (!form_parse(exchange, &parts, &count, err))
        return false;
    for (size_t i = 0; i < count; i++) {
        if (!add_part(request, &parts[i], err))
            return false;
    }
    return true;
}

static bool read_body(Exchange *exchange, Request *request, Error *err)
{
    Bytes body = exchange->body;
    if (body.size == 0 && request->scene.of_agent)
        return true;
    if (body.size == 0)
        return FAIL(err, ERROR_INVALID,
                    "the body is empty: send JSON, or files as multipart/form-data");
    if (exchange_has_type(exchange, "multipart/form-data"))
        return read_form(exchange, request, err);
    if (!exchange_has_type(exchange, "application/json") && filetype_of(body) != FILETYPE_UNKNOWN)
        return add_file(request, "body", body, err);
    const json_t *fields = json_parse(exchange->arena, body, err);
    if (!fields)
        return false;
    return fields_read(request, fields, err);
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
    Bytes text = bytes_of_string(value ? value : "true");
    if (!fields_read_text(query->request, key, text, query->err))
        return MHD_NO;
    return MHD_YES;
}

Request *request_reader_read_query(Exchange *exchange, Error *err)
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

static bool wear_archived_outfit(Request *request, Error *err)
{
    if (request->archive_count > 0)
        return request_wear_archived(request, request->archives, request->archive_count,
                                     request->outfit_name, err);
    if (request->outfit_name)
        return FAIL(err, ERROR_INVALID,
                    "outfit: it names a folder of an inventory archive, so send one in the form");
    return true;
}

Request *request_reader_read(Exchange *exchange, Error *err)
{
    Request *request = request_reader_read_query(exchange, err);
    if (!request)
        return NULL;
    if (!read_body(exchange, request, err))
        return NULL;
    if (!wear_archived_outfit(request, err))
        return NULL;
    return request;
}

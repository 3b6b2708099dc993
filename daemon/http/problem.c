#include "daemon/http/problem.h"

#include <microhttpd.h>

#include "core/format/json.h"

static const struct {
    unsigned status;
    const char *code;
} problems[ERROR_CODE_COUNT] = {
    [ERROR_USAGE] = {400, "invalid_input"},
    [ERROR_INVALID] = {400, "invalid_input"},
    [ERROR_UNAUTHORIZED] = {401, "unauthorized"},
    [ERROR_FORBIDDEN] = {403, "forbidden"},
    [ERROR_NOT_FOUND] = {404, "not_found"},
    [ERROR_METHOD] = {405, "method_not_allowed"},
    [ERROR_CONFLICT] = {409, "asset_conflict"},
    [ERROR_STALE] = {409, "stale_version"},
    [ERROR_TOO_LARGE] = {413, "too_large"},
    [ERROR_RANGE] = {416, "range_not_satisfiable"},
    [ERROR_MISSING_TEXTURE] = {422, "missing_textures"},
    [ERROR_MISSING_ASSET] = {422, "missing_assets"},
    [ERROR_INCOMPLETE] = {422, "incomplete_outfit"},
    [ERROR_NO_GRID] = {501, "no_grid"},
    [ERROR_GRID] = {502, "grid_error"},
    [ERROR_GRID_TIMEOUT] = {504, "grid_timeout"},
    [ERROR_SYSTEM] = {500, "internal_error"},
    [ERROR_BUSY] = {503, "busy"},
    [ERROR_UNAVAILABLE] = {503, "unavailable"},
    [ERROR_FULL] = {507, "store_full"},
};

const char *problem_code(ErrorCode code)
{
    return problems[code].code;
}

unsigned problem_status(ErrorCode code)
{
    return problems[code].status;
}

static const char *remedy_for(ErrorCode code)
{
    if (code == ERROR_MISSING_TEXTURE)
        return ". Send each in \"textures\" or as a file named by its id, or upload it with PUT "
               "/v1/assets/{id}. To go on without, set \"missing_textures\" to \"skip\".";
    if (code == ERROR_MISSING_ASSET)
        return ". Upload each with PUT /v1/assets/{id}, or give kilnd a folder or a grid that has "
               "it. To go on without, set \"missing_textures\" to \"substitute\".";
    return "";
}

/* The cause of a fault can name the grid's private address, or the database's. */
static json_t *detail_of(const Exchange *exchange, const Error *err, unsigned status)
{
    bool is_fault = status >= MHD_HTTP_INTERNAL_SERVER_ERROR && err->code != ERROR_BUSY;
    if (is_fault && (exchange->is_public || exchange->speaks_for_viewer))
        return json_sprintf("the appearance service has a fault (%s); its log has more under %s",
                            problem_code(err->code), exchange->id);
    Buffer detail = {0};
    buffer_printf(&detail, "%s%s", err->message, remedy_for(err->code));
    json_t *text = json_text(buffer_string(&detail));
    buffer_free(&detail);
    return text;
}

static json_t *describe(const Exchange *exchange, const Error *err, unsigned status)
{
    json_t *problem = json_pack("{ss ss si ss so ss}", "type", "about:blank", "title",
                                MHD_get_reason_phrase_for(status), "status", (int)status, "code",
                                problem_code(err->code), "detail", detail_of(exchange, err, status),
                                "request_id", exchange->id);
    if (err->id_count > 0 && !exchange->is_public) {
        json_t *ids = json_array();
        for (size_t i = 0; i < err->id_count; i++)
            json_array_append_new(ids, json_uuid(err->ids[i]));
        json_object_set_new(problem, "ids", ids);
    }
    return problem;
}

void problem_reply(Exchange *exchange, const Error *err)
{
    unsigned status = problems[err->code].status;
    json_t *problem = exchange->speaks_for_viewer ? json_pack("{sb so}", "success", false, "error",
                                                              detail_of(exchange, err, status))
                                                  : describe(exchange, err, status);
    if (exchange->problem)
        json_object_update(problem, exchange->problem);
    bool to_viewer = exchange->is_public || exchange->speaks_for_viewer;
    if (status == MHD_HTTP_SERVICE_UNAVAILABLE)
        exchange_add_header(exchange, "Retry-After", "1");
    else if (status >= MHD_HTTP_INTERNAL_SERVER_ERROR && to_viewer)
        exchange_add_header(exchange, "Retry-After", "5");
    if (status == MHD_HTTP_UNAUTHORIZED)
        exchange_add_header(exchange, "WWW-Authenticate", "Bearer realm=\"kiln\"");
    exchange_add_header(exchange, "Cache-Control", "no-store");

    if (exchange->speaks_for_viewer) {
        exchange_reply_llsd(exchange, status, problem);
        return;
    }
    Buffer text = {0};
    json_write(&text, problem, false);
    json_decref(problem);
    exchange_reply_buffer(exchange, status, "application/problem+json", &text);
}

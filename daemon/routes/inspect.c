#include "api/inspect/inspect.h"

#include <microhttpd.h>

#include "daemon/http/form.h"
#include "daemon/routes/routes.h"

static bool find_only_file(Exchange *exchange, Bytes *file, Error *err)
{
    FormPart *parts;
    size_t count;
    *file = exchange->body;
    if (!exchange_has_type(exchange, "multipart/form-data"))
        return true;
    if (!form_parse(exchange, &parts, &count, err))
        return false;
    if (count != 1)
        return FAIL(err, ERROR_INVALID, "the form has %zu parts, where one file is inspected",
                    count);
    *file = parts->content;
    return true;
}

bool route_inspect(Exchange *exchange, Error *err)
{
    Bytes file;
    if (!find_only_file(exchange, &file, err))
        return false;
    json_t *report = inspect(exchange->arena, exchange->service->character,
                             exchange_query(exchange, "message"), file, err);
    return report && exchange_reply_value(exchange, MHD_HTTP_OK, report);
}

#include "api/inspect/inspect.h"

#include <microhttpd.h>

#include "daemon/http/form.h"
#include "daemon/routes/routes.h"

bool route_inspect(Exchange *exchange, Error *err)
{
    Bytes file;
    if (!form_only_file(exchange, &file, err))
        return false;
    json_t *report = inspect(exchange->arena, exchange->service->character,
                             exchange_query(exchange, "message"), file, err);
    return report && exchange_reply_value(exchange, MHD_HTTP_OK, report);
}

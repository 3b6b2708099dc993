/* Whether an agent's portrait may be shown to the public. */
#include <microhttpd.h>

#include "core/format/json.h"
#include "daemon/routes/routes.h"
#include "daemon/store/privacy_table.h"

static bool reply(Exchange *exchange, bool is_excluded)
{
    return exchange_reply_value(exchange, MHD_HTTP_OK,
                                json_pack("{sb}", "public_portrait", !is_excluded));
}

bool route_get_privacy(Exchange *exchange, Error *err)
{
    Uuid agent;
    if (!exchange_uuid(exchange, 0, &agent, err))
        return false;
    bool is_excluded;
    if (!privacy_table_get(exchange->store, agent, &is_excluded, err))
        return false;
    return reply(exchange, is_excluded);
}

bool route_put_privacy(Exchange *exchange, Error *err)
{
    Uuid agent;
    if (!exchange_uuid(exchange, 0, &agent, err))
        return false;
    const json_t *body = json_parse(exchange->arena, exchange->body, err);
    if (!body)
        return false;
    const json_t *is_public = json_object_get(body, "public_portrait");
    if (!json_is_boolean(is_public) || json_object_size(body) != 1)
        return FAIL(err, ERROR_INVALID,
                    "the body must have public_portrait, as true or false, and nothing else");
    if (!privacy_table_set(exchange->store, agent, json_is_false(is_public), err))
        return false;
    return reply(exchange, json_is_false(is_public));
}

/* Files that are compiled into the daemon. Local.am spells each out as a list of bytes. */
#include <microhttpd.h>

#include "daemon/routes/routes.h"

static const uint8_t page[] = {
#include "daemon/console/index.html.inc"
};
static const uint8_t script[] = {
#include "daemon/console/console.js.inc"
};
static const uint8_t style[] = {
#include "daemon/console/console.css.inc"
};
static const uint8_t openapi[] = {
#include "docs/openapi.json.inc"
};

static bool serve(Exchange *exchange, const char *type, Bytes content)
{
    exchange_add_header(exchange, "Cache-Control", "no-cache");
    exchange_add_header(exchange, "Content-Security-Policy",
                        "default-src 'self'; img-src blob: data:; base-uri 'none'; "
                        "form-action 'none'; frame-ancestors 'none'");
    return exchange_reply(exchange, MHD_HTTP_OK, type, content);
}

bool route_console(Exchange *exchange, Error *err)
{
    (void)err;
    return serve(exchange, "text/html; charset=utf-8", (Bytes){page, sizeof page});
}

bool route_console_script(Exchange *exchange, Error *err)
{
    (void)err;
    return serve(exchange, "text/javascript; charset=utf-8", (Bytes){script, sizeof script});
}

bool route_console_style(Exchange *exchange, Error *err)
{
    (void)err;
    return serve(exchange, "text/css; charset=utf-8", (Bytes){style, sizeof style});
}

bool route_openapi(Exchange *exchange, Error *err)
{
    (void)err;
    return serve(exchange, "application/json", (Bytes){openapi, sizeof openapi});
}

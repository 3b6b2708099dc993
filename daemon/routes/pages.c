/* Files that are compiled into the daemon. Local.am spells each out as a list of bytes. */
#include <microhttpd.h>
#include <string.h>

#include "core/base/file.h"
#include "daemon/routes/routes.h"

typedef struct {
    const char *name;
    Bytes content;
} Page;

#define PAGE(name, ...) \
    {name, {(const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__})}},

static const Page pages[] = {
#include "daemon/pages.inc"
};

static const char *type_of(const char *name)
{
    if (file_has_suffix(name, ".html"))
        return "text/html; charset=utf-8";
    if (file_has_suffix(name, ".css"))
        return "text/css; charset=utf-8";
    return file_has_suffix(name, ".js") ? "text/javascript; charset=utf-8" : "application/json";
}

static bool serve(Exchange *exchange, const char *name, Error *err)
{
    const Page *page = pages;
    while (page < pages + COUNT_OF(pages) && strcmp(page->name, name) != 0)
        page++;
    if (page == pages + COUNT_OF(pages))
        return FAIL(err, ERROR_NOT_FOUND, "the console has no file %.100s", name);
    exchange_add_header(exchange, "Cache-Control", "no-cache");
    exchange_add_header(exchange, "Content-Security-Policy",
                        "default-src 'self'; img-src blob: data:; base-uri 'none'; "
                        "form-action 'none'; frame-ancestors 'none'");
    return exchange_reply(exchange, MHD_HTTP_OK, type_of(name), page->content);
}

bool route_console(Exchange *exchange, Error *err)
{
    return serve(exchange, "index.html", err);
}

bool route_console_script(Exchange *exchange, Error *err)
{
    return serve(exchange, "console.js", err);
}

bool route_console_style(Exchange *exchange, Error *err)
{
    return serve(exchange, "console.css", err);
}

bool route_console_part(Exchange *exchange, Error *err)
{
    return serve(exchange, arena_printf(exchange->arena, "console/%s", exchange->captures[0]), err);
}

bool route_openapi(Exchange *exchange, Error *err)
{
    return serve(exchange, "openapi.json", err);
}

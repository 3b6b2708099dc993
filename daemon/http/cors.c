#include "daemon/http/cors.h"

#include <microhttpd.h>
#include <string.h>
#include <strings.h>

/* People copy an origin from the address bar, where it ends with a slash. */
static size_t length_of(const char *origin)
{
    size_t length = strlen(origin);
    return length - (length > 0 && origin[length - 1] == '/');
}

static bool is_origin(const char *text)
{
    const char *scheme_end = strstr(text, "://");
    if (!scheme_end || scheme_end == text)
        return false;
    const char *host = scheme_end + strlen("://");
    size_t length = strcspn(host, "/?#*@, ");
    return length > 0 && host + length == text + length_of(text);
}

bool cors_check_origins(const ConfigList *origins, Error *err)
{
    for (size_t i = 0; i < origins->count; i++) {
        if (!is_origin(origins->items[i]))
            return FAIL(err, ERROR_USAGE,
                        "allowed_origins: \"%.100s\" is not one origin, such as "
                        "https://grid.example.org or http://localhost:3000",
                        origins->items[i]);
    }
    return true;
}

bool cors_allows(const Exchange *exchange)
{
    const ConfigList *allowed = &exchange->service->config->allowed_origins;
    const char *origin = allowed->count > 0 ? exchange_header(exchange, "Origin") : NULL;
    for (size_t i = 0; origin && i < allowed->count; i++) {
        size_t length = length_of(allowed->items[i]);
        if (strlen(origin) == length && strncasecmp(origin, allowed->items[i], length) == 0)
            return true;
    }
    return false;
}

/* The last header is for a public page that calls a daemon on the visitor's own network. */
static bool answer_preflight(Exchange *exchange, Error *err)
{
    (void)err;
    exchange_add_header(exchange, "Access-Control-Allow-Methods", "GET, HEAD, POST, PUT, DELETE");
    exchange_add_header(exchange, "Access-Control-Allow-Headers",
                        "Accept, Authorization, Content-Type, If-None-Match, If-Range, Range");
    exchange_add_header(exchange, "Access-Control-Max-Age", "600");
    exchange_add_header(exchange, "Access-Control-Allow-Private-Network", "true");
    return exchange_reply(exchange, MHD_HTTP_NO_CONTENT, NULL, (Bytes){0});
}

const Route *cors_preflight_route(const Exchange *exchange, const char *method)
{
    static const Route preflight = {"OPTIONS", "preflight", FOR_VIEWERS, LANE_NONE,
                                    answer_preflight};
    return strcmp(method, "OPTIONS") == 0 && cors_allows(exchange) ? &preflight : NULL;
}

void cors_add_headers(Exchange *exchange)
{
    if (exchange->service->config->allowed_origins.count == 0)
        return;
    exchange_add_header(exchange, "Vary", "Origin");
    if (!cors_allows(exchange))
        return;
    exchange_add_header(exchange, "Access-Control-Allow-Origin",
                        exchange_header(exchange, "Origin"));
    exchange_add_header(exchange, "Access-Control-Expose-Headers",
                        "Content-Range, ETag, Kiln-Bakes-Made, Kiln-Warning-Details, "
                        "Kiln-Warnings, Retry-After, X-Request-Id");
}

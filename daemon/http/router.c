#include "daemon/http/router.h"

#include <string.h>

#include "core/format/near_names.h"

static bool matches(const char *pattern, const char *path, Bytes *captures)
{
    while (*pattern) {
        if (*pattern == '{') {
            *captures = (Bytes){(const uint8_t *)path, strcspn(path, "/")};
            if (captures->size == 0)
                return false;
            path += captures++->size;
            pattern += strcspn(pattern, "/");
        } else if (*pattern++ != *path++) {
            return false;
        }
    }
    return *path == '\0';
}

static void blame_path(const Route *routes, Audience least, const char *path, Error *err)
{
    NearNames near = {path};
    for (const Route *route = routes; route->method; route++)
        if (route->audience >= least)
            near_names_offer(&near, route->pattern);
    error_set(err, ERROR_NOT_FOUND, "there is no route %.100s", path);
    near_names_blame(&near, err);
}

const Route *router_find(const Route *routes, Audience least, const char *method, const char *path,
                         Exchange *exchange, Error *err)
{
    const char *allowed = NULL;
    for (const Route *route = routes; route->method; route++) {
        Bytes captures[EXCHANGE_MOST_CAPTURES] = {0};
        if (route->audience < least || !matches(route->pattern, path, captures))
            continue;
        if (strcmp(route->method, strcmp(method, "HEAD") == 0 ? "GET" : method) == 0) {
            for (size_t i = 0; i < EXCHANGE_MOST_CAPTURES; i++)
                exchange->captures[i] = arena_copy(exchange->reply_arena, captures[i]);
            return route;
        }
        const char *more = strcmp(route->method, "GET") == 0 ? "GET, HEAD" : route->method;
        if (!allowed)
            allowed = more;
        else if (!strstr(allowed, more))
            allowed = arena_printf(exchange->reply_arena, "%s, %s", allowed, more);
    }
    if (allowed) {
        exchange_add_header(exchange, "Allow", allowed);
        error_set(err, ERROR_METHOD, "this route takes %s", allowed);
    } else {
        blame_path(routes, least, path, err);
    }
    return NULL;
}

#include "grid/endpoint.h"

#include <string.h>
#include <strings.h>

#include "core/format/text.h"
#include "grid/libcurl.h"

static char *part_of(Arena *arena, CURLU *url, CURLUPart part, unsigned flags)
{
    char *text;
    if (libcurl.url_get(url, part, &text, flags) != CURLUE_OK)
        return NULL;
    char *copy = arena_string(arena, text);
    libcurl.free(text);
    return copy;
}

/* By libcurl's own parser, so that what is checked is what it would connect to. */
static bool parse(Arena *arena, const char *text, Endpoint *endpoint)
{
    CURLU *url = memory_check(libcurl.url());
    const char *scheme = libcurl.url_set(url, CURLUPART_URL, text, 0) == CURLUE_OK
                             ? part_of(arena, url, CURLUPART_SCHEME, 0)
                             : NULL;
    char *path = part_of(arena, url, CURLUPART_PATH, 0);
    bool ok = scheme && path && (strcmp(scheme, "http") == 0 || strcmp(scheme, "https") == 0);
    if (ok) {
        for (size_t length = strlen(path); length > 0 && path[length - 1] == '/';)
            path[--length] = '\0';
        endpoint->origin =
            arena_printf(arena, "%s://%s:%s", scheme, part_of(arena, url, CURLUPART_HOST, 0),
                         part_of(arena, url, CURLUPART_PORT, CURLU_DEFAULT_PORT));
        endpoint->base = arena_printf(arena, "%s%s", endpoint->origin, path);
        endpoint->user = part_of(arena, url, CURLUPART_USER, CURLU_URLDECODE);
        endpoint->password = part_of(arena, url, CURLUPART_PASSWORD, CURLU_URLDECODE);
    }
    libcurl.url_cleanup(url);
    return ok;
}

/* The URL is not quoted in the message: it may hold a password. */
static bool add(Arena *arena, Endpoints *endpoints, const char *key, const char *url,
                Endpoint *endpoint, Error *err)
{
    if (!libcurl_load(err))
        return false;
    if (!parse(arena, url, endpoint))
        return FAIL(err, ERROR_USAGE, "%s is not an http:// or https:// URL", key);
    *ARENA_APPEND(arena, endpoints->origins, endpoints->origin_count) = endpoint->origin;
    return true;
}

bool endpoints_read(Arena *arena, const Config *config, Endpoints *endpoints, Error *err)
{
    static const char *const keys[] = {"asset_url", "inventory_url", "avatar_url", "xbakes_url",
                                       "account_url"};
    const char *urls[] = {config->asset_url, config->inventory_url, config->avatar_url,
                          config->xbakes_url, config->account_url};
    const char *password = config->grid_password;
    if (config->grid_password_file)
        password = text_read_line(arena, config->grid_password_file, err);
    if (err->code)
        return FAIL_IN(err, "grid_password_file");

    for (GridService i = 0; i < GRID_SERVICE_COUNT; i++) {
        Endpoint *endpoint = &endpoints->services[i];
        const char *url = urls[i] ? urls[i] : config->grid_url;
        if (url && !add(arena, endpoints, urls[i] ? keys[i] : "grid_url", url, endpoint, err))
            return false;
        if (!endpoint->user) {
            endpoint->user = config->grid_user;
            endpoint->password = password;
        }
    }
    for (size_t i = 0; i < config->redirect_urls.count; i++)
        if (!add(arena, endpoints, "redirect_urls", config->redirect_urls.items[i], &(Endpoint){0},
                 err))
            return false;
    if (config->store_bakes && !endpoints->services[GRID_ASSETS].base)
        return FAIL(err, ERROR_USAGE, "store_bakes needs grid_url or asset_url");
    if (config->publish_xbakes && !endpoints->services[GRID_XBAKES].base)
        return FAIL(err, ERROR_USAGE, "publish_xbakes needs grid_url or xbakes_url");
    return true;
}

const char *endpoints_permit(const Endpoints *endpoints, Arena *arena, const char *url, Error *err)
{
    Endpoint target;
    bool valid = parse(arena, url, &target);
    for (size_t i = 0; valid && i < endpoints->origin_count; i++)
        if (strcasecmp(target.origin, endpoints->origins[i]) == 0)
            return endpoints->origins[i];
    error_set(err, ERROR_GRID, "it redirects to %s, which is not in redirect_urls",
              valid ? target.origin : "something");
    return NULL;
}

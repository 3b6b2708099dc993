#include "daemon/http/access.h"

#include <arpa/inet.h>
#include <nettle/memops.h>
#include <string.h>
#include <strings.h>

#include "core/format/text.h"
#include "daemon/http/cors.h"

static bool read_token(const char *path, Digest *digest, Error *err)
{
    Arena *arena = arena_new();
    const char *token = text_read_line(arena, path, err);
    bool ok = token != NULL;
    if (ok)
        *digest = digest_of(bytes_of_string(token));
    arena_free(arena);
    if (!ok)
        return FAIL_IN(err, "token_file");
    return true;
}

bool access_init(Access *access, const Config *config, const Address *address, Error *err)
{
    *access = (Access){
        .on_loopback = socket_is_loopback(address),
        .allowed_hosts = &config->allowed_hosts,
        .has_token = config->token_file != NULL,
    };
    if (!cors_check_origins(&config->allowed_origins, err))
        return false;
    if (access->has_token)
        return read_token(config->token_file, &access->token, err);
    if (!access->on_loopback && !config->has_unseen_token)
        return FAIL(err, ERROR_USAGE,
                    "the API's address is not loopback, so it needs a bearer token: "
                    "set token_file, or the systemd credential \"token\"");
    return true;
}

static bool is_own_host(const Access *access, Arena *arena, const char *authority)
{
    size_t length = authority[0] == '[' ? strcspn(authority, "]") + 1 : strcspn(authority, ":");
    Bytes whole = bytes_of_string(authority);
    const char *host = arena_copy(arena, bytes_first(whole, length));
    const char *port = (const char *)bytes_after(whole, length).data;
    if (*port && (*port != ':' || port[1 + strspn(port + 1, "0123456789")]))
        return false;
    for (size_t i = 0; i < access->allowed_hosts->count; i++)
        if (strcasecmp(host, access->allowed_hosts->items[i]) == 0)
            return true;
    struct in_addr v4;
    return strcasecmp(host, "localhost") == 0 || strcmp(host, "[::1]") == 0 ||
           (inet_pton(AF_INET, host, &v4) == 1 &&
            ntohl(v4.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET);
}

bool access_check_site(const Access *access, const Exchange *exchange, Error *err)
{
    if (!access->on_loopback)
        return true;
    const char *host = exchange_header(exchange, "Host");
    if (host && !is_own_host(access, exchange->reply_arena, host))
        return FAIL(err, ERROR_FORBIDDEN, "Host: %.100s is neither loopback nor in allowed_hosts",
                    host);
    const char *origin = exchange_header(exchange, "Origin");
    const char *scheme_end = origin ? strstr(origin, "://") : NULL;
    if (origin && !cors_allows(exchange) &&
        !(scheme_end && is_own_host(access, exchange->reply_arena, scheme_end + strlen("://"))))
        return FAIL(
            err, ERROR_FORBIDDEN,
            "Origin: %.100s is not loopback, and is in neither allowed_origins nor allowed_hosts",
            origin);
    return true;
}

bool access_check_token(const Access *access, const Exchange *exchange, Error *err)
{
    if (!access->has_token)
        return true;
    const char *header = exchange_header(exchange, "Authorization");
    if (!header || strncasecmp(header, "Bearer ", strlen("Bearer ")) != 0)
        return FAIL(err, ERROR_UNAUTHORIZED,
                    "this route needs Authorization: Bearer and the token");
    Digest given = digest_of(bytes_of_string(
        text_trim(arena_string(exchange->reply_arena, header + strlen("Bearer ")))));
    if (!memeql_sec(&given, &access->token, sizeof given))
        return FAIL(err, ERROR_UNAUTHORIZED, "the bearer token is wrong");
    return true;
}

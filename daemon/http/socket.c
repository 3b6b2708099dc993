#include "daemon/http/socket.h"

#include <arpa/inet.h>
#include <netdb.h>
#include <string.h>
#include <unistd.h>

#include "core/format/number.h"

static bool resolve(char *host, Address *address, Error *err)
{
    char *colon = strrchr(host, ':');
    int port;
    if (!colon || colon == host)
        return FAIL(err, ERROR_USAGE, "not HOST:PORT");
    if (!number_parse_int(colon + 1, 0, UINT16_MAX, &port, err))
        return FAIL(err, ERROR_USAGE, "not HOST:PORT");
    *colon = '\0';
    if (host[0] == '[' && colon[-1] == ']') {
        colon[-1] = '\0';
        host++;
    }
    struct addrinfo *found;
    int status =
        getaddrinfo(host, colon + 1, &(struct addrinfo){.ai_socktype = SOCK_STREAM}, &found);
    if (status != 0)
        return FAIL(err, ERROR_USAGE, "%s", gai_strerror(status));
    *address = (Address){.size = found->ai_addrlen};
    memcpy(&address->storage, found->ai_addr, found->ai_addrlen);
    freeaddrinfo(found);
    return true;
}

bool socket_resolve(const char *text, Address *address, Error *err)
{
    char *copy = memory_string(text);
    bool ok = resolve(copy, address, err);
    free(copy);
    if (!ok)
        return FAIL_IN(err, "listening address \"%s\"", text);
    return true;
}

Address socket_address(int socket)
{
    Address address = {.size = sizeof address.storage};
    getsockname(socket, (struct sockaddr *)&address.storage, &address.size);
    return address;
}

bool socket_is_loopback(const Address *address)
{
    const struct sockaddr_in *v4 = (const void *)&address->storage;
    const struct sockaddr_in6 *v6 = (const void *)&address->storage;
    if (address->storage.ss_family == AF_INET)
        return ntohl(v4->sin_addr.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
    return address->storage.ss_family == AF_INET6 && IN6_IS_ADDR_LOOPBACK(&v6->sin6_addr);
}

int socket_open(const Address *address, Error *err)
{
    const struct sockaddr *where = (const struct sockaddr *)&address->storage;
    int fd = socket(where->sa_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (fd >= 0 && setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
        bind(fd, where, address->size) == 0 && listen(fd, SOMAXCONN) == 0)
        return fd;
    error_set(err, ERROR_SYSTEM, "%m");
    Arena *arena = arena_new();
    error_prefix(err, "cannot listen on %s", socket_describe(arena, where));
    arena_free(arena);
    if (fd >= 0)
        close(fd);
    return -1;
}

const char *socket_describe(Arena *arena, const struct sockaddr *address)
{
    char host[NI_MAXHOST];
    char port[sizeof "65535"];
    bool v6 = address->sa_family == AF_INET6;
    if ((!v6 && address->sa_family != AF_INET) ||
        getnameinfo(address, v6 ? sizeof(struct sockaddr_in6) : sizeof(struct sockaddr_in), host,
                    sizeof host, port, sizeof port, NI_NUMERICHOST | NI_NUMERICSERV) != 0)
        return "local";
    return arena_printf(arena, v6 ? "[%s]:%s" : "%s:%s", host, port);
}

/* Listening sockets, and their addresses as text. */
#pragma once

#include <sys/socket.h>

#include "core/base/arena.h"
#include "core/base/error.h"

typedef struct {
    struct sockaddr_storage storage;
    socklen_t size;
} Address;

/* HOST:PORT, with brackets round an IPv6 address. Port 0 is any free one. */
bool socket_resolve(const char *text, Address *address, Error *err);
Address socket_address(int socket);
bool socket_is_loopback(const Address *address);

int socket_open(const Address *address, Error *err); /* or -1 */

const char *socket_describe(Arena *arena, const struct sockaddr *address);

/*
 * One listener. One thread reads and writes all of its connections, and never waits for anything.
 * A request that has to is handed to a lane, whose routes are plain blocking code.
 */
#pragma once

#include "daemon/http/access.h"
#include "daemon/http/router.h"
#include "daemon/http/watchdog.h"

/* Connections past the limit that are still accepted, to be told to come back. */
enum { SERVER_SURPLUS_CONNECTIONS = 256 };

/* For a request's headers, and for the pieces of its body. Viewers send few, and are many. */
#define SERVER_API_BUFFER (32 * KIB)
#define SERVER_VIEWER_BUFFER (6 * KIB)

typedef struct Server Server;

typedef struct {
    Service *service;
    Watchdog *watchdog;
    Lane *const *lanes;
    const Route *routes;
    const Access *access; /* NULL for the public listener */
    size_t most_connections;
    int socket; /* listening; the server takes it over */
} ServerSetup;

/* Freeing the arena stops the lanes, and then the server. */
Server *server_start(Arena *arena, ServerSetup setup, Error *err);

/* Closes the listening socket, so that a client is refused at once and can go elsewhere. */
void server_stop_accepting(Server *server);

size_t server_requests_in_flight(const Server *server);

/*
 * One listener. Each connection has a thread, so a route is plain blocking code: it may wait for
 * the workers, the store or the grid without holding up any other connection.
 */
#pragma once

#include "daemon/http/access.h"
#include "daemon/http/router.h"
#include "daemon/http/watchdog.h"

/* A body is counted this many times over, for the forms that it takes as it is parsed. */
enum { SERVER_BODY_COST = 6 };

typedef struct Server Server;

typedef struct {
    Service *service;
    Watchdog *watchdog;
    const Route *routes;
    const Access *access; /* NULL for the public listener */
    int socket;           /* listening; the server takes it over */
} ServerSetup;

/* Freeing the arena stops the server, and waits for routes that are still running. */
Server *server_start(Arena *arena, ServerSetup setup, Error *err);

void server_stop_accepting(Server *server);
size_t server_requests_in_flight(const Server *server);

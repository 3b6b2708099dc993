/*
 * One listener. One thread reads and writes all of its connections, and never waits for anything.
 * A request that has to is handed to a lane, whose routes are plain blocking code.
 */
#pragma once

#include "daemon/http/access.h"
#include "daemon/http/router.h"
#include "daemon/http/watchdog.h"

/* Connections past the limit that are still accepted, to be told to come back. */
enum { LISTENER_SURPLUS_CONNECTIONS = 256 };

/* For a request's headers, and for the pieces of its body. Viewers send few, and are many. */
#define LISTENER_API_BUFFER (32 * KIB)
#define LISTENER_VIEWER_BUFFER (6 * KIB)

typedef struct Listener Listener;

typedef struct {
    Service *service;
    Watchdog *watchdog;
    Lane *const *lanes;
    const Route *routes;
    const Access *access; /* NULL for the public listener */
    size_t most_connections;
    int socket; /* listening; the listener takes it over */
} ListenerSetup;

/* Freeing the arena stops the lanes, and then the listener. */
Listener *listener_start(Arena *arena, ListenerSetup setup, Error *err);

/* Closes the listening socket, so that a client is refused at once and can go elsewhere. */
void listener_stop_accepting(Listener *listener);

size_t listener_requests_in_flight(const Listener *listener);

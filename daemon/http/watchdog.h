/*
 * Cuts connections that outstay a deadline. libmicrohttpd's own timeout starts again with every
 * byte, so a client that sends one now and then could stay for ever.
 */
#pragma once

#include <stdatomic.h>
#include <sys/queue.h>

#include "core/base/arena.h"

typedef struct Watchdog Watchdog;

typedef struct Watch {
    LIST_ENTRY(Watch) link;
    int socket;
    _Atomic double deadline;
} Watch;

enum { WATCH_FOR_EVER = 0, WATCHDOG_MOST_LINGERING = 256 };

Watchdog *watchdog_new(Arena *arena);
void watchdog_add(Watchdog *watchdog, Watch *watch);
void watchdog_remove(Watchdog *watchdog, Watch *watch); /* before its socket is closed */
void watchdog_allow(Watch *watch, int seconds);         /* from now */

/*
 * Reads and drops what a refused client is still sending, for a short while. Closing with unread
 * data would reset the connection, and the client might never see why it was refused.
 */
void watchdog_linger(Watchdog *watchdog, int socket);

#include "daemon/process/lifecycle.h"

#include <signal.h>
#include <sys/resource.h>
#include <unistd.h>

#include "core/base/clock.h"
#include "core/base/cpu.h"
#include "daemon/http/call.h"
#include "daemon/http/listener.h"
#include "daemon/process/log.h"
#include "daemon/process/service_manager.h"
#include "daemon/process/sizing.h"
#include "daemon/routes/routes.h"

enum { DOOR_API, DOOR_PUBLIC, DOOR_COUNT };

/* One of the two listeners. */
typedef struct {
    bool wanted;
    int socket; /* -1 unless the service manager opened it */
    Address address;
    Listener *listener;
} Door;

typedef struct {
    Service *service;
    Access access;
    Door doors[DOOR_COUNT];
    Lane *lanes[LANE_COUNT];
} Daemon;

static Daemon *prepare(Arena *arena, const Config *config, Error *err)
{
    if (config->max_body * CALL_BODY_COST > config->max_memory) {
        error_set(err, ERROR_USAGE, "max_memory must be at least %d times max_body",
                  CALL_BODY_COST);
        return NULL;
    }
    Daemon *daemon = ARENA_NEW(arena, Daemon);
    const char *configured[DOOR_COUNT] = {config->listen, config->public_listen};
    service_manager_sockets(&daemon->doors[DOOR_API].socket, &daemon->doors[DOOR_PUBLIC].socket);
    for (size_t i = 0; i < DOOR_COUNT; i++) {
        Door *door = &daemon->doors[i];
        door->wanted = door->socket >= 0 || configured[i];
        if (door->socket >= 0)
            door->address = socket_address(door->socket);
        else if (door->wanted && !socket_resolve(configured[i], &door->address, err))
            return NULL;
    }
    if (!access_init(&daemon->access, config, &daemon->doors[DOOR_API].address, err))
        return NULL;
    daemon->service = service_new(arena, config, err);
    if (!daemon->service)
        return NULL;
    const Warnings *warnings = &daemon->service->character->warnings;
    for (size_t i = 0; i < warnings->count; i++)
        log_say("warning", "%s", warnings->items[i].detail);
    return daemon;
}

bool lifecycle_check(Arena *arena, const Config *config, Error *err)
{
    const Daemon *daemon = prepare(arena, config, err);
    if (!daemon)
        return false;
    printf("the configuration is valid\nwith it, kilnd takes at most %zu MiB of memory\n",
           sizing_memory_bound(daemon->service) / MIB + 1);
    return true;
}

static bool open_doors(Arena *arena, Daemon *daemon, Error *err)
{
    const Config *config = daemon->service->config;
    Watchdog *watchdog = watchdog_new(arena);
    for (LaneName lane = 0; lane < LANE_COUNT; lane++)
        daemon->lanes[lane] = lane_new(arena, sizing_lane_threads(daemon->service, lane));
    for (size_t i = DOOR_COUNT; i-- > 0;) {
        Door *door = &daemon->doors[i];
        if (!door->wanted)
            continue;
        if (door->socket < 0)
            door->socket = socket_open(&door->address, err);
        if (door->socket < 0)
            return false;
        Address bound = socket_address(door->socket);
        ListenerSetup setup = {daemon->service, watchdog, daemon->lanes, routes,
                               .socket = door->socket};
        setup.access = i == DOOR_API ? &daemon->access : NULL;
        setup.most_connections =
            i == DOOR_API ? (size_t)config->max_connections : sizing_viewer_connections(config);
        if (i == DOOR_PUBLIC && setup.most_connections < (size_t)config->max_viewer_connections)
            log_say("warning",
                    "the limit on open files leaves room for only %zu viewers' connections",
                    setup.most_connections);
        if (!(door->listener = listener_start(arena, setup, err)))
            return false;
        log_say("info", "%s on http://%s", i == DOOR_API ? "listening" : "serving viewers",
                socket_describe(arena, (const struct sockaddr *)&bound.storage));
    }
    return true;
}

static size_t in_flight(const Daemon *daemon)
{
    size_t count = 0;
    for (size_t i = 0; i < DOOR_COUNT; i++)
        count +=
            daemon->doors[i].listener ? listener_requests_in_flight(daemon->doors[i].listener) : 0;
    return count;
}

/* When time runs out, or at a second signal, the process just ends: the store survives that. */
static void drain(Daemon *daemon, const sigset_t *signals)
{
    static const struct timespec pause = {.tv_nsec = 10000000};
    service_manager_notify("STOPPING=1");
    atomic_store(&daemon->service->draining, true);
    for (size_t i = 0; i < DOOR_COUNT; i++)
        if (daemon->doors[i].listener)
            listener_stop_accepting(daemon->doors[i].listener);
    log_say("info", "stopping, with %zu requests to finish", in_flight(daemon));

    double deadline = clock_seconds() + daemon->service->config->drain_timeout;
    while (in_flight(daemon) > 0 && clock_seconds() < deadline) {
        int signal = sigtimedwait(signals, NULL, &pause);
        if (signal >= 0 && signal != SIGHUP)
            break;
    }
    if (in_flight(daemon) > 0) {
        log_say("warning", "stopped with %zu requests unfinished", in_flight(daemon));
        _exit(EXIT_SUCCESS);
    }
}

static void allow_many_sockets(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max;
        setrlimit(RLIMIT_NOFILE, &limit);
    }
}

static void await_stop(const sigset_t *signals)
{
    for (;;) {
        int signal;
        sigwait(signals, &signal);
        if (signal != SIGHUP)
            return;
        log_say("info", "SIGHUP is ignored: to change the settings, restart kilnd");
    }
}

bool lifecycle_run(Arena *arena, const Config *config, Error *err)
{
    /* Blocked before any thread starts, so that only sigwait() below sees them. */
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGHUP);
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    allow_many_sockets();

    Daemon *daemon = prepare(arena, config, err);
    if (!daemon)
        return false;
    if (!service_start(daemon->service, arena, err))
        return false;
    log_say("info", "kilnd " PACKAGE_VERSION " with the character in %s, %zu workers, %s kernels",
            daemon->service->character->folder, pool_size(daemon->service->baker->pool),
            cpu_level_name(cpu_level()));
    if (!open_doors(arena, daemon, err))
        return false;
    service_manager_notify("READY=1");

    await_stop(&signals);
    drain(daemon, &signals);
    return true;
}

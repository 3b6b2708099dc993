#include "daemon/process/sizing.h"

#include <sys/resource.h>

#include "core/base/thread.h"
#include "daemon/http/call.h"
#include "daemon/http/listener.h"

enum {
    VIEWER_THREADS = 16,
    OPERATIONS_THREADS = 4,
    SIZE_THREADS = 4,
    PORTRAIT_THREADS = 2,
    THREADS_BESIDE_THE_QUEUE = 16, /* for requests that need no worker */
    MOST_LANE_THREADS = 256,
    OTHER_THREADS = 8, /* the listeners, the watchdog, the housekeeper and the publisher */
    OTHER_FILES = 128, /* the log, the database's, and assets as they are read */
};

/* The program, its libraries and the character. */
#define BASE_MEMORY (96 * MIB)

/* A stack, a request's free share, and as much again for its many small allocations. */
#define THREAD_MEMORY (THREAD_STACK_SIZE + 2 * CALL_FREE_WORK)

#define DATABASE_CONNECTION_MEMORY (6 * MIB)

/* Beside the library's buffer: its own structures, and those of a request and its small reply. */
#define CONNECTION_MEMORY (26 * KIB)

size_t sizing_lane_threads(const Service *service, LaneName lane)
{
    if (lane == LANE_VIEWERS)
        return VIEWER_THREADS;
    if (lane == LANE_SIZES)
        return SIZE_THREADS;
    if (lane == LANE_PORTRAITS)
        return PORTRAIT_THREADS;
    if (lane == LANE_OPERATIONS)
        return OPERATIONS_THREADS;
    return MIN(service->baker->callers->limit + THREADS_BESIDE_THE_QUEUE, MOST_LANE_THREADS);
}

static size_t grid_connections(const Config *config)
{
    return (size_t)config->grid_connections + SERVICE_VIEWER_GRID_CONNECTIONS +
           SERVICE_ATTACHMENT_GRID_CONNECTIONS + PUBLISHER_CONNECTIONS;
}

/* With few files, viewers get a quarter of them, and the API what it can of the rest. */
size_t sizing_viewer_connections(const Config *config)
{
    size_t wanted = (size_t)config->max_viewer_connections;
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) != 0 || files.rlim_max == RLIM_INFINITY)
        return wanted;
    size_t all = (size_t)files.rlim_max;
    size_t others = (size_t)config->max_connections + 2 * (size_t)LISTENER_SURPLUS_CONNECTIONS +
                    WATCHDOG_MOST_LINGERING + 4 * grid_connections(config) + OTHER_FILES;
    size_t left = all - MIN(others, all);
    return MIN(wanted, MAX(left, all / 4));
}

static size_t thread_count(const Service *service)
{
    size_t count = OTHER_THREADS + grid_connections(service->config);
    for (LaneName lane = 0; lane < LANE_COUNT; lane++)
        count += sizing_lane_threads(service, lane);
    return count;
}

static size_t connection_memory(const Config *config)
{
    size_t of_api = (size_t)config->max_connections + LISTENER_SURPLUS_CONNECTIONS;
    size_t of_viewers = sizing_viewer_connections(config) + LISTENER_SURPLUS_CONNECTIONS;
    return of_api * (LISTENER_API_BUFFER + CALL_FREE_TRANSFER + CONNECTION_MEMORY) +
           of_viewers * (LISTENER_VIEWER_BUFFER + CONNECTION_MEMORY);
}

size_t sizing_memory_bound(const Service *service)
{
    const Config *config = service->config;
    size_t largest_file = MAX(config->max_body, config->max_asset);
    size_t caches = config->texture_cache + config->asset_cache + config->bake_cache;
    size_t store = MAX(STORE_TRANSFER_MEMORY, STORE_TRANSFER_COPIES * largest_file) +
                   database_most_connections() * DATABASE_CONNECTION_MEMORY;
    return BASE_MEMORY + caches + config->max_memory +
           baker_memory_bound(service->baker, largest_file) + store +
           thread_count(service) * THREAD_MEMORY + connection_memory(config);
}

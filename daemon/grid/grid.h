/*
 * HTTP to an OpenSim grid, on threads of its own with kept connections. Only configured servers
 * are ever contacted: no proxy, and no redirect to anywhere else.
 */
#pragma once

#include "core/base/blob.h"
#include "daemon/config.h"
#include "daemon/metrics.h"

typedef enum {
    GRID_ASSETS,
    GRID_INVENTORY,
    GRID_AVATAR,
    GRID_XBAKES,
    GRID_SERVICE_COUNT
} GridService;

typedef struct Grid Grid;

/* Each Grid has connections of its own. */
Grid *grid_new(Arena *arena, const Config *config, int connections, Metrics *metrics, Error *err);

/* Cuts short the calls under way, and fails all that follow. */
void grid_hang_up(Grid *grid);

bool grid_has(const Grid *grid, GridService service);
const char *grid_url(const Grid *grid, GridService service); /* without its credentials */
const Config *grid_config(const Grid *grid);

typedef struct GridCall {
    GridService service;
    const char *path;
    const char *type; /* of `body`, for a POST; NULL for a GET */
    Bytes body;
    bool brief; /* a probe: one try, of a few seconds at most */

    /*
     * May be NULL. Is told, on another thread, as soon as the grid has given its answer or has
     * failed to, and may amend the failure. It is not told if the caller's allowance ran out.
     */
    void (*on_outcome)(const struct GridCall *call, Error *failure);
    void *context;

    /* A new reference. NULL after a success means that a GET found nothing there. */
    Blob *reply;
    long status;    /* of the last answer; 0 if none came */
    bool too_large; /* why it failed: the reply is past max_asset */
} GridCall;

/*
 * Makes the calls in parallel, with retries. The grid's faults are ERROR_GRID and
 * ERROR_GRID_TIMEOUT. Replies are charged as they arrive, but only until this returns.
 */
bool grid_call(Grid *grid, Allowance *allowance, GridCall *calls, size_t count, Error *err);

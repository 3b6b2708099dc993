/*
 * HTTP to an OpenSim grid, on threads of its own with kept connections. Only configured servers
 * are ever contacted: no proxy, and no redirect to anywhere else.
 */
#pragma once

#include "core/base/blob.h"
#include "grid/endpoint.h"

typedef struct Grid Grid;

typedef struct {
    int connections;
    float most_per_second; /* of its requests; 0 for no limit */

    /* Both may be NULL. A call takes one try or more, each "ok", "absent", "timeout" or "failed".
     */
    void (*on_try)(void *observer, GridService service, const char *outcome);
    void (*on_call)(void *observer, double seconds);
    void *observer;
} GridSettings;

/* Each Grid has connections of its own. */
Grid *grid_new(Arena *arena, const Config *config, GridSettings settings, Error *err);

/* Cuts short the calls under way, and fails all that follow. */
void grid_hang_up(Grid *grid);

bool grid_has(const Grid *grid, GridService service);
const char *grid_url(const Grid *grid, GridService service); /* without its credentials */
const Config *grid_config(const Grid *grid);

enum { GRID_BULK_FACTOR = 16 };

typedef struct GridCall {
    GridService service;
    const char *path;
    const char *type; /* of `body`, for a POST; NULL for a GET */
    Bytes body;
    bool brief; /* a probe: one try, of a few seconds at most */
    bool bulky; /* a listing of the whole grid, which may take GRID_BULK_FACTOR times the limits */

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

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

Grid *grid_new(Arena *arena, const Config *config, Metrics *metrics, Error *err);
bool grid_has(const Grid *grid, GridService service);
const char *grid_url(const Grid *grid, GridService service); /* without its credentials */
const Config *grid_config(const Grid *grid);

typedef struct {
    GridService service;
    const char *path;
    const char *type; /* of `body`, for a POST; NULL for a GET */
    Bytes body;
    bool brief; /* a probe: one try, of a few seconds at most */

    /* A new reference. NULL after a success means that a GET found nothing there. */
    Blob *reply;
    long status;    /* of the last answer; 0 if none came */
    bool too_large; /* why it failed: the reply is past max_asset */
} GridCall;

/* Makes the calls in parallel, with retries. Fails with ERROR_GRID or ERROR_GRID_TIMEOUT. */
bool grid_call(Grid *grid, GridCall *calls, size_t count, Error *err);

/* The grid's servers, from the configuration. */
#pragma once

#include "settings/config.h"

typedef enum {
    GRID_ASSETS,
    GRID_INVENTORY,
    GRID_AVATAR,
    GRID_XBAKES,
    GRID_ACCOUNTS,
    GRID_SERVICE_COUNT
} GridService;

typedef struct {
    const char *base;   /* without credentials or a last slash; NULL if there is no such service */
    const char *origin; /* scheme://host:port */
    const char *user, *password; /* NULL for no authentication */
} Endpoint;

typedef struct {
    Endpoint services[GRID_SERVICE_COUNT];
    const char **origins; /* all that may be contacted */
    size_t origin_count;
} Endpoints;

bool endpoints_read(Arena *arena, const Config *config, Endpoints *endpoints, Error *err);

/* For a redirect: the URL's origin if that is a configured one, or else NULL and ERROR_GRID. */
const char *endpoints_permit(const Endpoints *endpoints, Arena *arena, const char *url, Error *err);

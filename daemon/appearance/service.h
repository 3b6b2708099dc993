/* Everything that requests share, for as long as the daemon runs. */
#pragma once

#include "bake/appearance.h"
#include "body/mesh/base_body.h"
#include "core/wearable/inventory.h"
#include "daemon/appearance/name_lookup.h"
#include "daemon/appearance/publisher.h"
#include "daemon/http/shared_files.h"
#include "daemon/process/metrics.h"
#include "daemon/store/store.h"
#include "grid/grid.h"
#include "settings/config.h"

enum {
    SERVICE_UPDATE_SLOTS = 1 << 16,
    SERVICE_VIEWER_GRID_CONNECTIONS = 2,
    SERVICE_ATTACHMENT_GRID_CONNECTIONS = 8
};

typedef struct {
    const Config *config;
    const Character *character;
    const Genepool *genepool; /* may be NULL */
    const BaseBody *body;     /* NULL if the character has no meshes */
    Inventory library;
    Assets folders;
    Metrics *metrics;
    Baker *baker;
    Store *store;
    Grid *grid;
    Grid *viewer_grid;       /* for published bakes that viewers ask for */
    Grid *attachment_grid;   /* for what stored agents have attached, so that no refresh waits for
                                that */
    Publisher *publisher;    /* NULL if nothing is published */
    NameLookup *name_lookup; /* NULL without a grid */
    Cache *asset_cache, *bake_cache;

    /*
     * The bytes that requests hold. How long an upload or a reply is held is up to its client, and
     * anyone can be a viewer, so each of these gets only a part.
     */
    Quota memory, client_memory, viewer_memory;
    SharedFiles *client_files, *viewer_files;

    int64_t started; /* as a timestamp */
    atomic_bool draining;
    _Atomic double grid_answered; /* when a status check last found the grid in order */

    /* Updates under way, counted by a hash of the agent's id. */
    atomic_uint updates[SERVICE_UPDATE_SLOTS];
} Service;

/* Everything but the store, and so all that can be checked without changing anything. */
Service *service_new(Arena *arena, const Config *config, Error *err);

/* Opens the store, and starts the work in the background. */
bool service_start(Service *service, Arena *arena, Error *err);

/* The PostgreSQL database of the configuration. */
bool service_database(Arena *arena, const Config *config, SqlTarget *target, Error *err);

atomic_uint *service_updates_of(Service *service, Uuid agent);

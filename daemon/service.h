/* Everything that requests share, for as long as the daemon runs. */
#pragma once

#include "bake/appearance.h"
#include "body/mesh/base_body.h"
#include "daemon/config.h"
#include "daemon/grid/grid.h"
#include "daemon/metrics.h"
#include "daemon/store/store.h"

#define SERVICE_STORE_FILE "kiln.db"
enum { SERVICE_UPDATE_SLOTS = 1 << 16 };

typedef struct {
    const Config *config;
    const Character *character;
    const Genepool *genepool; /* may be NULL */
    const BaseBody *body;     /* NULL if the character has no meshes */
    Metrics *metrics;
    Baker *baker;
    Store *store;
    Grid *grid;
    Inventory library;
    Assets own_assets; /* folders and the store */
    Assets assets;     /* those, and then the grid */
    Cache *asset_cache, *bake_cache;

    Quota memory; /* bytes held by requests */
    atomic_bool draining;
    _Atomic double grid_answered; /* when a status check last found the grid in order */

    /* Updates under way, counted by a hash of the agent's id. */
    atomic_uint updates[SERVICE_UPDATE_SLOTS];
} Service;

/* Everything but the store, and so all that can be checked without changing anything. */
Service *service_new(Arena *arena, const Config *config, Error *err);
bool service_open_store(Service *service, Arena *arena, Error *err);

atomic_uint *service_updates_of(Service *service, Uuid agent);

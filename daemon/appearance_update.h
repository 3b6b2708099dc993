/*
 * One request's change to an agent's record. The record is read when the request begins, and is
 * replaced only if it is still the same, or if what came in between is older than this request.
 */
#pragma once

#include "daemon/service.h"
#include "daemon/store/agent_table.h"

typedef struct {
    Service *service;
    StoreAccess store;
    Arena *arena;
    AgentWriter writer;
    int64_t began;
    AgentRecord stored; /* as it was last seen */

    /* If another refresh comes in between, fail, so that the caller can read the grid again. */
    bool yields_to_refresh;
} AppearanceUpdate;

/* Reads the record. Until the arena is freed, the agent counts as being baked. */
bool appearance_update_begin(AppearanceUpdate *update, Uuid agent, Error *err);

/* ERROR_STALE if a PUT with this version cannot win. It only spares the bake. */
bool appearance_update_check_version(const AppearanceUpdate *update, int cof_version, Error *err);

/* ERROR_STALE if the request has been overtaken; `stored` is then what overtook it. */
bool appearance_update_put(AppearanceUpdate *update, int cof_version, Bytes document,
                           const StoreBake *worn, size_t count, Error *err);
bool appearance_update_delete(AppearanceUpdate *update, Error *err);

/*
 * One request's change to an agent's record. Whatever the request has waited for, it replaces only
 * a record that it has seen, and that comes before it in the order of updates.
 */
#pragma once

#include "daemon/appearance/service.h"
#include "daemon/store/agent_table.h"

typedef struct {
    Service *service;
    StoreAccess store;
    Arena *arena;
    AgentWriter writer;
    int64_t began;
    AgentRecord stored; /* as it was last seen */
    bool is_overtaken;  /* it has lost for no other reason than that it began earlier */
} AppearanceUpdate;

/* Reads the record. Until the arena is freed, the agent counts as being baked. */
bool appearance_update_begin(AppearanceUpdate *update, Uuid agent, Error *err);

/* ERROR_STALE if a PUT with this version is too low. It only spares the bake. */
bool appearance_update_check_version(const AppearanceUpdate *update, int cof_version, Error *err);

/* ERROR_STALE if the request has lost; `stored` is then what it lost to. */
bool appearance_update_put(AppearanceUpdate *update, int cof_version, Bytes document, Digest look,
                           const StoreBake *worn, size_t count, Error *err);
bool appearance_update_delete(AppearanceUpdate *update, Error *err);

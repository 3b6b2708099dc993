/*
 * The thread that asks the grid for the names of stored agents, on a connection of its own. No
 * request waits for it. A name is asked for again after a day, since accounts can be renamed.
 */
#pragma once

#include "daemon/process/metrics.h"
#include "daemon/store/store.h"
#include "settings/config.h"

typedef struct NameLookup NameLookup;

bool name_lookup_is_wanted(const Config *config);

/* Freeing the arena stops it. */
NameLookup *name_lookup_start(Arena *arena, const Config *config, Store *store, Metrics *metrics,
                              Error *err);

void name_lookup_wake(NameLookup *lookup); /* there is a new agent */

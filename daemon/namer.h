/*
 * The thread that asks the grid for the names of stored agents, on a connection of its own. No
 * request waits for it. A name is asked for again after a day, since accounts can be renamed.
 */
#pragma once

#include "daemon/metrics.h"
#include "daemon/store/store.h"
#include "settings/config.h"

typedef struct Namer Namer;

bool namer_is_wanted(const Config *config);

/* Freeing the arena stops it. */
Namer *namer_start(Arena *arena, const Config *config, Store *store, Metrics *metrics, Error *err);

void namer_wake(Namer *namer); /* there is a new agent */

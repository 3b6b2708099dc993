/* The store's upkeep, in steps so small that a request which waits for one hardly notices. */
#pragma once

#include "daemon/store/store.h"

/* Writes the uses that bake_table_mark() has noted. */
bool eviction_write_marks(StoreAccess access, Error *err);

typedef struct {
    bool over_budget;
    bool has_chores; /* whatever the budget */
} EvictionNeeds;

/* Only reads. */
bool eviction_look(StoreAccess access, size_t budget, EvictionNeeds *needs, Error *err);

typedef struct {
    size_t removed;       /* bakes */
    bool needs_scrubbing; /* some were a deleted agent's */
    bool progressed;      /* another step may find more to do */
} EvictionStep;

/*
 * Past the budget, evicts some of the least recently used bakes that nobody wears and that no
 * grace period covers, or if there are none, some portraits. Does nothing while another machine is
 * removing things.
 */
bool eviction_step(StoreAccess access, size_t budget, EvictionStep *step, Error *err);

/* Adds up what the store holds, and corrects its counted size by that many bytes. */
bool eviction_recount(StoreAccess access, int64_t *correction, Error *err);

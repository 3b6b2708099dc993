/* Bakes sent back to the grid, as far as the configuration asks, and fetched from there again. */
#pragma once

#include "bake/appearance.h"
#include "daemon/grid/grid.h"
#include "daemon/store/store.h"

/* `agent` is NULL for an outfit that nobody wears. The store remembers what was published. */
bool publish(Grid *grid, Store *store, const Appearance *appearance, const Uuid *agent, Error *err);

/*
 * A bake that Kiln once stored in the asset service, or NULL. The grid is asked for no other id,
 * and its answer counts only if it is the very file that was published.
 */
bool publish_fetch_back(Grid *grid, Store *store, Uuid id, Blob **j2c, Error *err);

/* Stores a document in XBakes, and reads it back to see that it contains the given text. */
bool publish_to_xbakes(Grid *grid, Uuid agent, Bytes document, const char *proof, Error *err);

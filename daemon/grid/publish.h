/* Bakes sent back to the grid, as far as the configuration asks. */
#pragma once

#include "bake/appearance.h"
#include "daemon/grid/grid.h"

/* XBakes needs an agent. The cache remembers what the asset service already has. */
bool publish(Grid *grid, Cache *cache, const Appearance *appearance, const Uuid *agent, Error *err);

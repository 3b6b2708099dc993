/* The grid's asset service as a source. Each asset is fetched once, and absence is never kept. */
#pragma once

#include "bake/asset/assets.h"
#include "core/base/cache.h"
#include "daemon/grid/grid.h"

AssetSource asset_service_source(Arena *arena, Grid *grid, Cache *cache);

/* Where one request gets assets: the operator's folders, then the store, then the grid. */
#pragma once

#include "daemon/appearance/service.h"

/* `grid` may be NULL. The arena is charged for what the sources give. The result is for one thread
 * at a time. */
const Assets *asset_sources_new(Service *service, StoreAccess store, Arena *arena, Grid *grid);

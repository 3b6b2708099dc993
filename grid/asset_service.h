/*
 * Assets from the grid's asset service. Each is fetched once however many want it. Absence, failure
 * and replies that are no usable asset are never kept.
 */
#pragma once

#include "core/base/cache.h"
#include "grid/grid.h"

/* Sets found[i] to a new reference, or to NULL. The caller releases them, after a failure too. */
bool asset_service_fetch(Grid *grid, Cache *cache, Allowance *allowance, const Uuid *ids,
                         size_t count, Blob **found, Error *err);

/* For an asset that proves to be damaged: the grid is asked again next time. */
void asset_service_forget(Cache *cache, Uuid id);

Blob *asset_service_peek(Cache *cache, Uuid id); /* a new reference, or NULL if it is not kept */

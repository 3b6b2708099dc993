/*
 * Assets from the grid's asset service. Each is fetched once however many want it. Absence, failure
 * and replies that are no usable asset are never kept.
 */
#pragma once

#include "bake/asset/assets.h"
#include "core/base/cache.h"
#include "grid/grid.h"

/* One piece of work's use of the service. To it, an asset that is too large is a gap, no outage. */
typedef struct {
    Grid *grid;
    Cache *cache;
    Allowance *allowance;
    Arena *arena; /* is charged for what is found */
    Uuid *too_large;
    size_t too_large_count;
} AssetDownloads;

/*
 * Sets found[i] to a new reference, or leaves it NULL. The caller releases them, after a failure
 * too. Unless `known` is NULL, known[i] is set for each picture that this call has downloaded.
 */
bool asset_downloads_fetch(AssetDownloads *downloads, const Uuid *ids, size_t count, Blob **found,
                           KnownTexture *known, Error *err);

/* As AssetSource's refusal(). */
const char *asset_downloads_refusal(const AssetDownloads *downloads, Uuid id);

/* For an asset that proves to be damaged: the grid is asked again next time. */
void asset_downloads_forget(const AssetDownloads *downloads, Uuid id);

/* A new reference, or NULL if it is not in memory. */
Blob *asset_downloads_peek(const AssetDownloads *downloads, Uuid id);

/* The grid's two places for bakes: the asset service, and XBakes. */
#pragma once

#include "core/avatar/slot.h"
#include "grid/grid.h"

typedef struct {
    Slot slot; /* SLOT_NONE if nobody wears it */
    Uuid id, cache_id;
    const Blob *j2c;
} PublishedBake;

/* The arena is charged for the messages. */
bool bake_upload_as_assets(Grid *grid, Arena *arena, const PublishedBake *bakes, size_t count,
                           Error *err);

/* The bakes must be in the order of their slots. */
bool bake_upload_appearance(Grid *grid, Arena *arena, Uuid agent, const PublishedBake *bakes,
                            size_t count, Error *err);

/* Stores a document in XBakes, and reads it back to see that it contains the given text. */
bool bake_upload_to_xbakes(Grid *grid, Allowance *allowance, Uuid agent, Bytes document,
                           const char *proof, Error *err);

/* A new reference to a published bake, or NULL unless the grid gives that very file. */
bool bake_upload_fetch_back(Grid *grid, Allowance *allowance, Uuid id, Digest digest, Blob **j2c,
                            Error *err);

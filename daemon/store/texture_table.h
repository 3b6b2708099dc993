/* What the grid's textures are. An id there never changes its content, so this needs no download.
 */
#pragma once

#include "bake/asset/assets.h"
#include "daemon/store/blobs.h"

typedef struct {
    Uuid id;
    KnownTexture texture;
    /* Only from texture_table_find(). */
    StoredBlob file; /* if a stored bake needs it, and so the store has it */
    bool is_ageing;  /* it should be put again, or in time it will be forgotten */
} TextureRecord;

/*
 * Fills in the records whose ids are known. The arena holds their keys. A damaged texture may be a
 * fault on the way, or be mended, so it is known only once it has been put twice with the same
 * digest, and then for a day.
 */
bool texture_table_find(StoreAccess access, Arena *arena, TextureRecord *records, size_t count,
                        Error *err);

/* The ids must differ. This sorts the records. */
bool texture_table_put(StoreAccess access, TextureRecord *records, size_t count, Error *err);

bool texture_table_forget(StoreAccess access, Uuid id, Error *err);

/* The rest is for this folder, and is about records that nobody has used for a year. */

const SqlResult *texture_table_queue_has_unused(Sql *sql);
bool texture_table_forget_unused(Sql *sql, size_t most); /* returns whether there were any */

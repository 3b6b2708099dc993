/* Assets that callers have uploaded. They stay until they are deleted. */
#pragma once

#include "daemon/store/blobs.h"

/* Other bytes under a stored id are ERROR_CONFLICT. */
bool asset_table_put(StoreAccess access, Uuid id, const Blob *asset, Error *err);

/* The arena holds the keys in found[]. */
bool asset_table_find(StoreAccess access, Arena *arena, const Uuid *ids, size_t count,
                      StoredBlob *found, Error *err);

/* The content stays for as long as a bake that was made from it does. */
bool asset_table_delete(StoreAccess access, Uuid id, bool *existed, Error *err);

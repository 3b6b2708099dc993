/*
 * Between machines, the right to make a bake. A claim only spares work: nothing goes wrong if it
 * is lost, as it is when its holder dies.
 */
#pragma once

#include "daemon/store/blobs.h"

/*
 * Claims first and looks second, so that a bake finished elsewhere in between is still found.
 * What is `granted` must be released, whether it was found or not.
 */
bool claims_take(StoreAccess access, Arena *arena, const Uuid *ids, size_t count, bool *granted,
                 StoredBlob *found, Error *err);

/* Does not wait: the housekeeper sends the releases, with claims_send_releases(). */
void claims_release(Store *store, Uuid id);
bool claims_send_releases(StoreAccess access); /* false if the database cannot be reached */

/* Looks for a bake, and tells whether some machine has claimed it. */
bool claims_look(StoreAccess access, Arena *arena, Uuid id, bool *claimed, StoredBlob *found,
                 Error *err);

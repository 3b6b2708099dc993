/*
 * Between machines, the right to make a bake. A lock only spares work: nothing goes wrong if it
 * is lost, as it is when its holder dies.
 */
#pragma once

#include "daemon/store/blobs.h"

/*
 * Locks first and looks second, so that a bake finished elsewhere in between is still found.
 * What is `granted` must be released, whether it was found or not.
 */
bool bake_locks_take(StoreAccess access, Arena *arena, const Uuid *ids, size_t count, bool *granted,
                     StoredBlob *found, Error *err);

/* Does not wait: the housekeeper sends the releases, with bake_locks_send_releases(). */
void bake_locks_release(Store *store, Uuid id);
bool bake_locks_send_releases(StoreAccess access); /* false if the database cannot be reached */

/* Looks for a bake, and tells whether some machine has locked it. */
bool bake_locks_look(StoreAccess access, Arena *arena, Uuid id, bool *locked, StoredBlob *found,
                     Error *err);

/* Agents' portraits. Each view and size has one place, which the next outfit's portrait takes. */
#pragma once

#include "core/base/blob.h"
#include "daemon/store/store.h"

typedef struct {
    Uuid agent;
    bool head_only;
    int size;
    Digest look; /* of what the agent wears */
    int64_t good_until;
    Bytes warnings; /* as JSON */
    const Blob *png;
} Portrait;

/* Sets the last two members if there is one of that look that is still good. The arena holds them.
 */
bool portrait_table_get(StoreAccess access, Arena *arena, Portrait *portrait, Error *err);

/* Does nothing if the agent's record has left that revision, so none outlasts a deletion. */
bool portrait_table_put(StoreAccess access, const Portrait *portrait, int64_t revision, Error *err);

/* For this folder. The caller has locked the agent's row. */
void portrait_table_remove_all(Sql *sql, Uuid agent);

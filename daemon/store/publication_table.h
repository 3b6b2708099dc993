/*
 * What has yet to be published to the grid, and what has been. It is in the store so that it
 * outlasts a restart, and so that of all machines only one publishes an agent at a time.
 */
#pragma once

#include "core/base/digest.h"
#include "daemon/store/store.h"

typedef struct {
    Uuid id; /* of an agent, or of a bake that nobody wears */
    bool is_agent;
    int64_t revision; /* rises if it is queued again meanwhile */
    int attempts;     /* that have failed */
} Publication;

/* Within the caller's write. */
void publication_table_queue(Sql *sql, Uuid id, bool is_agent);

/* Queues those of the bakes that have not been published. */
bool publication_table_queue_bakes(StoreAccess access, const Uuid *ids, size_t count, Error *err);

/* Takes the one that has been due longest, for some seconds at most. */
bool publication_table_take(StoreAccess access, double seconds, Publication *publication,
                            bool *found, Error *err);

/* Either gives it back. If it has been queued again since it was taken, it is due at once. */
bool publication_table_finish(StoreAccess access, const Publication *publication, Error *err);
bool publication_table_postpone(StoreAccess access, const Publication *publication, double seconds,
                                Error *err);

/* How many of the given ids are queued; with NULL, how many are in all. */
bool publication_table_count(StoreAccess access, const Uuid *ids, size_t count, size_t *queued,
                             Error *err);

/* The bakes that the grid's asset service has been given. This outlasts their eviction. */
bool publication_table_put_bake(StoreAccess access, Uuid id, Digest digest, Error *err);
bool publication_table_find_bake(StoreAccess access, Uuid id, bool *found, Digest *digest,
                                 Error *err);

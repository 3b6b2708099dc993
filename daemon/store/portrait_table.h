/* What has come of drawing agents' portraits, for each view and size. It goes with their look. */
#pragma once

#include "core/base/blob.h"
#include "daemon/store/store.h"

/* These numbers are stored. */
typedef enum {
    PORTRAIT_WHOLE,      /* it shows all that covers the agent, though perhaps without a texture */
    PORTRAIT_BARER,      /* an attachment, or a piece of one, is not in it */
    PORTRAIT_IMPOSSIBLE, /* it has no picture, like the next */
    PORTRAIT_POSTPONED,  /* something else than the outfit was in the way */
} PortraitKind;

#define PORTRAIT_FOR_GOOD INT64_MAX

typedef struct {
    Uuid agent;
    bool head_only;
    int size;
    Digest look; /* of what the agent wears */
} PortraitPlace;

typedef struct {
    PortraitKind kind;
    int64_t good_until; /* after this it is worth drawing again; 0 if there is none */
    Bytes warnings;     /* as JSON */
    const Blob *png;    /* NULL if there is none */
} Portrait;

/* A place keeps its last whole picture beside the last attempt that gave less. */
typedef struct {
    Portrait whole, lesser;
} Portraits;

/* The arena holds them. */
bool portrait_table_get(StoreAccess access, Arena *arena, const PortraitPlace *place,
                        Portraits *found, Error *err);

/* Does nothing if the agent's record has left that revision, so none outlasts its look. */
bool portrait_table_put(StoreAccess access, const PortraitPlace *place, const Portrait *portrait,
                        int64_t revision, Error *err);

/* The rest is for this folder. */

/*
 * For a swap, which has locked the agent's row. Portraits of another look go, and those that lacked
 * something are due again. After the next flush, the rows are the sizes of what has gone.
 */
const SqlResult *portrait_table_queue_renewal(Sql *sql, Uuid agent, Digest look);

/* Removes a few of the oldest pictures that were drawn before then. Returns whether it did. */
bool portrait_table_evict(Sql *sql, int64_t drawn_before);

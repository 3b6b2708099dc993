/* Files that are too many for memory, in a temporary file that goes with the process. Thread-safe.
 */
#pragma once

#include "core/base/arena.h"
#include "core/base/blob.h"

#define SPOOL_LIMIT (4096 * MIB)

typedef struct Spool Spool;

typedef struct {
    size_t offset, size;
    bool is_kept; /* not past the limit, and not where there is no room on the disk */
} SpoolPlace;

Spool *spool_new(Arena *arena);

SpoolPlace spool_put(Spool *spool, Bytes content);
Blob *spool_get(const Spool *spool, SpoolPlace place); /* a new reference, or NULL */

/*
 * The files that clients are reading. However many read one, it is in memory once and is counted
 * once, for as long as any of them takes. Thread-safe.
 */
#pragma once

#include "core/base/blob.h"
#include "core/base/cache.h"

typedef struct SharedFiles SharedFiles;

SharedFiles *shared_files_new(Arena *arena, Quota *memory);

/* Both make `reader` hold the file that they return. The first gives NULL if nobody reads it. */
const Blob *shared_files_join(SharedFiles *files, Arena *reader, CacheKey key);
const Blob *shared_files_open(SharedFiles *files, Arena *reader, CacheKey key, const Blob *file,
                              Error *err);

/*
 * Shared objects by key, within a byte budget: the least recently used go first. An object that
 * several threads want at once is made once. Thread-safe.
 */
#pragma once

#include "core/base/digest.h"
#include "core/base/error.h"
#include "core/base/shared.h"

typedef struct Cache Cache;
typedef Digest CacheKey;

typedef struct {
    uint64_t hits, misses; /* waiting for another thread's work is a hit */
    size_t bytes;
} CacheStats;

Cache *cache_new(Arena *arena, size_t budget);
CacheStats cache_stats(Cache *cache);

/* One key for each variant of an id, such as its file formats. */
CacheKey cache_key_of_id(Uuid id, uint8_t variant);

void *cache_get(Cache *cache, CacheKey key);             /* a new reference, or NULL */
void cache_put(Cache *cache, CacheKey key, void *value); /* an existing value stays */
bool cache_is_making(Cache *cache, CacheKey key);

/* Sets values[i] for each i in wanted[], or leaves it NULL where there is no such object. */
typedef bool CacheMaker(void *context, const size_t *wanted, size_t count, void **values,
                        Error *err);

/*
 * Fills values[] with new references: from the cache, from threads that are making them now, and
 * the rest from make(). The caller releases them, after a failure too. Neither absence nor
 * failure is cached, but threads that waited for a maker share its failure, or each would sit out
 * the same timeout in turn. An error that lists ids is the maker's own, and they try for
 * themselves.
 */
bool cache_gather(Cache *cache, const CacheKey *keys, size_t count, void **values, CacheMaker *make,
                  void *context, Error *err);

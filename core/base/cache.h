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

/*
 * Before any use. What cache_gather() makes is on trial until it is wanted again, and takes no more
 * than this part of the budget. An object whose trial has run out is spared another.
 */
void cache_limit_trials(Cache *cache, size_t budget);

/* One key for each variant of an id, such as its file formats. */
CacheKey cache_key_of_id(Uuid id, uint8_t variant);

void *cache_get(Cache *cache, CacheKey key);             /* a new reference, or NULL */
void *cache_peek(Cache *cache, CacheKey key);            /* the same, but a miss is not counted */
void cache_put(Cache *cache, CacheKey key, void *value); /* an existing value stays */
void cache_remove(Cache *cache, CacheKey key);           /* unless it is being made */

/* Sets values[i] for each i in wanted[], or leaves it NULL where there is no such object. */
typedef bool CacheMaker(void *context, const size_t *wanted, size_t count, void **values,
                        Error *err);

typedef struct {
    CacheMaker *make;
    void *context;
    double deadline; /* for waiting on other threads; past it comes ERROR_BUSY */
} CacheOrder;

/*
 * Fills values[] with new references: from the cache, from threads that are making them now, and
 * the rest from make(). The caller releases them, after a failure too. Neither absence nor
 * failure is cached, and threads that waited for a maker in vain then try for themselves.
 */
bool cache_gather(Cache *cache, const CacheKey *keys, size_t count, void **values, CacheOrder order,
                  Error *err);

/*
 * For a maker, once for a key at most: gives its outcome to those who wait for it, without having
 * them wait for the maker's other keys. A `failure` that is not NULL becomes theirs too, so it must
 * be about this object alone.
 */
void cache_settle(Cache *cache, CacheKey key, void *value, const Error *failure);

#include "core/base/cache.h"

#include <string.h>
#include <sys/queue.h>

#include "core/base/thread.h"

enum { BUCKET_COUNT = 1 << 14 };

/* An entry is in the table while it is being made or is kept, and outlives that for waiters. */
typedef struct Entry {
    LIST_ENTRY(Entry) in_bucket;
    TAILQ_ENTRY(Entry) in_use_order, in_trial_order;
    CacheKey key;
    Shared *value;
    Error failure; /* of its maker, for the waiters */
    bool making;
    bool is_on_trial; /* nobody has wanted it a second time */
    unsigned holders; /* the table, its maker and each waiter */
} Entry;

struct Cache {
    pthread_mutex_t lock;
    pthread_cond_t made;
    size_t budget;
    CacheStats stats;
    TAILQ_HEAD(, Entry) use_order; /* least recent first */
    LIST_HEAD(Bucket, Entry) buckets[BUCKET_COUNT];
    size_t trial_budget, trial_bytes;
    TAILQ_HEAD(, Entry) trial_order;  /* oldest first */
    uint32_t dismissed[BUCKET_COUNT]; /* the mark of each bucket's last key whose trial ran out */
};

/* Hashed, so that nobody can choose ids that fill one bucket. */
CacheKey cache_key_of_id(Uuid id, uint8_t variant)
{
    uint8_t name[sizeof id + 1] = {variant};
    memcpy(name + 1, id.bytes, sizeof id);
    return digest_of((Bytes){name, sizeof name});
}

static size_t bucket_of(CacheKey key)
{
    return (size_t)(key.bytes[0] << 8 | key.bytes[1]) % BUCKET_COUNT;
}

/* Tells the keys of one bucket apart, nearly always. It is never 0. */
static uint32_t mark_of(CacheKey key)
{
    uint32_t mark;
    memcpy(&mark, key.bytes + sizeof mark, sizeof mark);
    return mark | 1;
}

static Entry *find(Cache *cache, CacheKey key)
{
    Entry *entry = LIST_FIRST(&cache->buckets[bucket_of(key)]);
    while (entry && !digest_equal(entry->key, key))
        entry = LIST_NEXT(entry, in_bucket);
    return entry;
}

static Entry *claim(Cache *cache, CacheKey key)
{
    Entry *entry = memory_new(1, sizeof *entry);
    *entry = (Entry){.key = key, .making = true, .holders = 1};
    LIST_INSERT_HEAD(&cache->buckets[bucket_of(key)], entry, in_bucket);
    return entry;
}

static void let_go(Entry *entry)
{
    if (--entry->holders == 0) {
        shared_release(entry->value);
        error_clear(&entry->failure);
        free(entry);
    }
}

static size_t cost_of(const Entry *entry)
{
    return sizeof *entry + entry->value->footprint;
}

static void end_trial(Cache *cache, Entry *entry)
{
    if (!entry->is_on_trial)
        return;
    entry->is_on_trial = false;
    cache->trial_bytes -= cost_of(entry);
    TAILQ_REMOVE(&cache->trial_order, entry, in_trial_order);
}

static void evict(Cache *cache, Entry *entry)
{
    end_trial(cache, entry);
    cache->stats.bytes -= cost_of(entry);
    TAILQ_REMOVE(&cache->use_order, entry, in_use_order);
    LIST_REMOVE(entry, in_bucket);
    let_go(entry);
}

static void evict_down_to(Cache *cache, size_t bytes)
{
    Entry *entry = TAILQ_FIRST(&cache->use_order);
    while (entry && cache->stats.bytes > bytes) {
        Entry *next = TAILQ_NEXT(entry, in_use_order);
        evict(cache, entry);
        entry = next;
    }
}

static void begin_trial(Cache *cache, Entry *entry)
{
    cache->trial_bytes += cost_of(entry);
    Entry *oldest = TAILQ_FIRST(&cache->trial_order);
    while (oldest && cache->trial_bytes > cache->trial_budget) {
        Entry *next = TAILQ_NEXT(oldest, in_trial_order);
        cache->dismissed[bucket_of(oldest->key)] = mark_of(oldest->key);
        evict(cache, oldest);
        oldest = next;
    }
    TAILQ_INSERT_TAIL(&cache->trial_order, entry, in_trial_order);
}

/* Ends a claim. Waiters get the value even if it is too large to keep. */
static void settle(Cache *cache, Entry *entry, void *value)
{
    entry->making = false;
    entry->value = shared_retain(value);
    if (value && cost_of(entry) <= cache->budget) {
        if (entry->is_on_trial)
            begin_trial(cache, entry);
        evict_down_to(cache, cache->budget - cost_of(entry));
        cache->stats.bytes += cost_of(entry);
        TAILQ_INSERT_TAIL(&cache->use_order, entry, in_use_order);
    } else {
        LIST_REMOVE(entry, in_bucket);
        let_go(entry);
    }
}

static void *use(Cache *cache, Entry *entry)
{
    cache->stats.hits++;
    end_trial(cache, entry);
    TAILQ_REMOVE(&cache->use_order, entry, in_use_order);
    TAILQ_INSERT_TAIL(&cache->use_order, entry, in_use_order);
    return shared_retain(entry->value);
}

static void destroy(void *self)
{
    Cache *cache = self;
    evict_down_to(cache, 0);
    pthread_cond_destroy(&cache->made);
    pthread_mutex_destroy(&cache->lock);
}

Cache *cache_new(Arena *arena, size_t budget)
{
    Cache *cache = ARENA_NEW(arena, Cache);
    pthread_mutex_init(&cache->lock, NULL);
    thread_condition_init(&cache->made);
    cache->budget = budget;
    cache->trial_budget = SIZE_MAX;
    TAILQ_INIT(&cache->use_order);
    TAILQ_INIT(&cache->trial_order);
    arena_defer(arena, destroy, cache);
    return cache;
}

void cache_limit_trials(Cache *cache, size_t budget)
{
    cache->trial_budget = budget;
}

CacheStats cache_stats(Cache *cache)
{
    pthread_mutex_lock(&cache->lock);
    CacheStats stats = cache->stats;
    pthread_mutex_unlock(&cache->lock);
    return stats;
}

static void *get(Cache *cache, CacheKey key, bool count_miss)
{
    pthread_mutex_lock(&cache->lock);
    Entry *entry = find(cache, key);
    void *value = entry && !entry->making ? use(cache, entry) : NULL;
    cache->stats.misses += !value && count_miss;
    pthread_mutex_unlock(&cache->lock);
    return value;
}

void *cache_get(Cache *cache, CacheKey key)
{
    return get(cache, key, true);
}

void *cache_peek(Cache *cache, CacheKey key)
{
    return get(cache, key, false);
}

void cache_put(Cache *cache, CacheKey key, void *value)
{
    pthread_mutex_lock(&cache->lock);
    if (!find(cache, key))
        settle(cache, claim(cache, key), value);
    pthread_mutex_unlock(&cache->lock);
}

void cache_remove(Cache *cache, CacheKey key)
{
    pthread_mutex_lock(&cache->lock);
    Entry *entry = find(cache, key);
    if (entry && !entry->making)
        evict(cache, entry);
    pthread_mutex_unlock(&cache->lock);
}

void cache_settle(Cache *cache, CacheKey key, void *value, const Error *failure)
{
    pthread_mutex_lock(&cache->lock);
    Entry *entry = find(cache, key);
    if (failure)
        error_copy(&entry->failure, failure);
    settle(cache, entry, value);
    pthread_cond_broadcast(&cache->made);
    pthread_mutex_unlock(&cache->lock);
}

/* One call of cache_gather(). Each key is done, claimed by this thread, or awaited from another. */
typedef struct {
    Cache *cache;
    const CacheKey *keys;
    size_t count;
    void **values;
    struct Want {
        bool done;
        Entry *claimed, *awaited;
    } * wants;
    size_t *claims;
    size_t claim_count;
} Gathering;

static void look_up(Gathering *gathering)
{
    Cache *cache = gathering->cache;
    gathering->claim_count = 0;
    pthread_mutex_lock(&cache->lock);
    for (size_t i = 0; i < gathering->count; i++) {
        struct Want *want = &gathering->wants[i];
        if (want->done)
            continue;
        CacheKey key = gathering->keys[i];
        Entry *entry = find(cache, key);
        if (!entry) {
            cache->stats.misses++;
            want->claimed = claim(cache, key);
            want->claimed->is_on_trial = cache->dismissed[bucket_of(key)] != mark_of(key);
            want->claimed->holders++;
            gathering->claims[gathering->claim_count++] = i;
        } else if (entry->making) {
            entry->holders++;
            entry->is_on_trial = false;
            want->awaited = entry;
        } else {
            gathering->values[i] = use(cache, entry);
            want->done = true;
        }
    }
    pthread_mutex_unlock(&cache->lock);
}

/* This comes before any waiting for others' work, so no two threads can wait for each other. */
static void settle_claims(Gathering *gathering)
{
    Cache *cache = gathering->cache;
    pthread_mutex_lock(&cache->lock);
    for (size_t n = 0; n < gathering->claim_count; n++) {
        size_t i = gathering->claims[n];
        Entry *entry = gathering->wants[i].claimed;
        if (entry->making)
            settle(cache, entry, gathering->values[i]);
        let_go(entry); /* NOLINT(clang-analyzer-unix.Malloc): the maker is one of its holders */
        gathering->wants[i] = (struct Want){.done = true};
    }
    pthread_cond_broadcast(&cache->made);
    pthread_mutex_unlock(&cache->lock);
}

static void await_entry(Cache *cache, const Entry *entry, double deadline, Error *err)
{
    while (entry->making) {
        if (!thread_wait(&cache->made, &cache->lock, deadline)) {
            error_set(err, ERROR_BUSY,
                      "the deadline passed while another request's work was awaited");
            return;
        }
    }
    if (entry->failure.code)
        error_copy(err, &entry->failure);
}

/* Returns whether every key is done: another thread may have come up empty. */
static bool await_others(Gathering *gathering, double deadline, Error *err)
{
    Cache *cache = gathering->cache;
    bool all_done = true;
    pthread_mutex_lock(&cache->lock);
    for (size_t i = 0; i < gathering->count; i++) {
        Entry *entry = gathering->wants[i].awaited;
        if (!entry)
            continue;
        if (!err->code)
            await_entry(cache, entry, deadline, err);
        gathering->values[i] = shared_retain(entry->value);
        gathering->wants[i] = (struct Want){.done = entry->value != NULL};
        cache->stats.hits += gathering->wants[i].done;
        all_done &= gathering->wants[i].done;
        let_go(entry);
    }
    pthread_mutex_unlock(&cache->lock);
    return all_done;
}

bool cache_gather(Cache *cache, const CacheKey *keys, size_t count, void **values, CacheOrder order,
                  Error *err)
{
    Gathering gathering = {
        .cache = cache,
        .keys = keys,
        .count = count,
        .values = values,
        .wants = memory_new(count, sizeof *gathering.wants),
        .claims = memory_new(count, sizeof *gathering.claims),
    };
    for (size_t i = 0; i < count; i++)
        values[i] = NULL;

    for (bool all_done = false; !err->code && !all_done;) {
        look_up(&gathering);
        if (gathering.claim_count > 0) {
            order.make(order.context, gathering.claims, gathering.claim_count, values, err);
            settle_claims(&gathering);
        }
        all_done = await_others(&gathering, order.deadline, err);
    }
    free(gathering.wants);
    free(gathering.claims);
    return !err->code;
}

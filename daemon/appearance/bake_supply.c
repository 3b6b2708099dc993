#include "daemon/appearance/bake_supply.h"

#include "bake/bake_job.h"
#include "core/base/clock.h"
#include "daemon/store/bake_locks.h"

/* How long a bake that another machine has locked is waited for, and in what steps. */
#define PATIENCE 10.0
#define PAUSE 0.01

typedef struct {
    BakeSupply *supply;
    StoreBake bakes[SLOT_COUNT];
    CacheKey keys[SLOT_COUNT];
    bool is_charged[SLOT_COUNT];
} Order;

/* Those of an order's bakes that are still to be had, by their places in it. */
typedef struct {
    size_t places[SLOT_COUNT];
    size_t count;
} Lacking;

typedef struct {
    Store *store;
    Uuid ids[SLOT_COUNT];
    size_t count;
} Locks;

static void release_locks(void *self)
{
    Locks *locks = self;
    while (locks->count > 0)
        bake_locks_release(locks->store, locks->ids[--locks->count]);
}

static Lacking still_lacking(const Lacking *before, void *const *files)
{
    Lacking lacking = {0};
    for (size_t n = 0; n < before->count; n++)
        if (!files[before->places[n]])
            lacking.places[lacking.count++] = before->places[n];
    return lacking;
}

/* Loads those that are stored, and lists those of the rest that this machine has locked. */
static bool lock_or_load(Order *order, const Lacking *lacking, Locks *locks, void **files,
                         Lacking *ours, Error *err)
{
    const BakeSupply *supply = order->supply;
    Uuid ids[SLOT_COUNT] = {0};
    bool granted[SLOT_COUNT];
    StoredBlob stored[SLOT_COUNT];
    Blob *loaded[SLOT_COUNT] = {0};
    for (size_t n = 0; n < lacking->count; n++)
        ids[n] = order->bakes[lacking->places[n]].id;
    if (!bake_locks_take(supply->store, supply->arena, ids, lacking->count, granted, stored, err))
        return false;
    bool ok = blobs_load(supply->store, stored, lacking->count, loaded, err);
    for (size_t n = 0; n < lacking->count; n++) {
        files[lacking->places[n]] = loaded[n];
        if (granted[n])
            locks->ids[locks->count++] = ids[n];
        if (granted[n] && !loaded[n])
            ours->places[ours->count++] = lacking->places[n];
    }
    return ok;
}

typedef struct {
    Cache *cache;
    CacheKey key;
} CacheEntry;

/* Others who wear the same bake need not wait for this outfit's other ones. */
static void share_at_once(const BakeJob *job)
{
    const CacheEntry *entry = job->context;
    cache_settle(entry->cache, entry->key, job->files[OUTPUT_J2C], NULL);
}

static bool bake(Order *order, const Lacking *wanted, void **files, Error *err)
{
    const BakeSupply *supply = order->supply;
    BakeJob jobs[SLOT_COUNT];
    CacheEntry entries[SLOT_COUNT];
    for (size_t n = 0; n < wanted->count; n++) {
        size_t place = wanted->places[n];
        entries[n] = (CacheEntry){supply->service->bake_cache, order->keys[place]};
        jobs[n] = (BakeJob){order->bakes[place].recipe, WANT_J2C, share_at_once, &entries[n]};
    }
    bool ok =
        bake_jobs_run(supply->service->baker, supply->store.allowance, jobs, wanted->count, err);
    for (size_t n = 0; n < wanted->count; n++) {
        files[wanted->places[n]] = jobs[n].files[OUTPUT_J2C];
        order->is_charged[wanted->places[n]] = true;
        order->supply->made += jobs[n].files[OUTPUT_J2C] != NULL;
    }
    return ok;
}

/* The machine that this one is about to wait for may itself be waiting for these. */
static bool hand_over(const Order *order, const Lacking *baked, void *const *files, Error *err)
{
    StoreBake bakes[SLOT_COUNT];
    for (size_t n = 0; n < baked->count; n++) {
        bakes[n] = order->bakes[baked->places[n]];
        bakes[n].j2c = files[baked->places[n]];
    }
    return bake_table_put(order->supply->store, bakes, baked->count, false, err);
}

/* Locks last until the request ends, by when it has stored what it baked. */
static bool load_or_bake(void *context, const size_t *wanted, size_t count, void **files,
                         Error *err)
{
    Order *order = context;
    const BakeSupply *supply = order->supply;
    Locks *locks = ARENA_NEW(supply->arena, Locks);
    locks->store = supply->store.store;
    arena_defer(supply->arena, release_locks, locks);

    Lacking lacking = {0};
    for (; lacking.count < count; lacking.count++)
        lacking.places[lacking.count] = wanted[lacking.count];
    double now = clock_seconds();
    double patient_until =
        now + MIN(PATIENCE, (allowance_deadline(supply->store.allowance) - now) / 2);
    for (;;) {
        Lacking ours = {0};
        if (!lock_or_load(order, &lacking, locks, files, &ours, err))
            return false;
        if (clock_seconds() >= patient_until)
            ours = still_lacking(&lacking, files);
        if (!bake(order, &ours, files, err))
            return false;
        lacking = still_lacking(&lacking, files);
        if (lacking.count == 0)
            return true;
        if (!hand_over(order, &ours, files, err))
            return false;
        release_locks(locks);
        clock_sleep(PAUSE);
    }
}

size_t bake_supply_list(const Appearance *appearance, StoreBake bakes[SLOT_COUNT])
{
    size_t count = 0;
    for (const Bake *bake = appearance->bakes; bake < appearance->bakes + SLOT_COUNT; bake++)
        if (bake->state == BAKE_BAKED)
            bakes[count++] = (StoreBake){bake->id, bake->recipe, bake->files[OUTPUT_J2C]};
    return count;
}

bool bake_supply_make(void *context, Appearance *appearance, Error *err)
{
    BakeSupply *supply = context;
    Order order = {supply};
    size_t count = bake_supply_list(appearance, order.bakes);
    void *files[SLOT_COUNT];
    for (size_t i = 0; i < count; i++)
        order.keys[i] = cache_key_of_id(order.bakes[i].id, OUTPUT_J2C);
    CacheOrder how = {load_or_bake, &order, allowance_deadline(supply->store.allowance)};
    bool gathered = cache_gather(supply->service->bake_cache, order.keys, count, files, how, err);

    size_t n = 0;
    size_t uncharged = 0;
    for (Bake *bake = appearance->bakes; bake < appearance->bakes + SLOT_COUNT; bake++) {
        if (bake->state != BAKE_BAKED)
            continue;
        const Blob *file = bake->files[OUTPUT_J2C] = shared_give(supply->arena, files[n]);
        if (file && !order.is_charged[n])
            uncharged += file->bytes.size;
        n++;
    }
    if (!gathered)
        return false;
    return arena_charge(supply->arena, uncharged, err);
}

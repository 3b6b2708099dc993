#include "daemon/store/housekeeper.h"

#include <inttypes.h>
#include <string.h>

#include "core/base/clock.h"
#include "core/base/thread.h"
#include "daemon/process/log.h"
#include "daemon/store/bake_locks.h"
#include "daemon/store/eviction.h"

#define ROUND_SECONDS 1.0
#define MARK_SECONDS 10.0
#define RECOUNT_SECONDS (24 * 3600.0)

/* Each chore's deadline. It is short, since stopping the daemon waits for one. */
#define CHORE_SECONDS 5.0

typedef struct {
    Store *store;
    size_t budget;
    Metrics *metrics;
    pthread_t thread;
    bool stopping; /* under the store's lock */
    double next_round, next_marks, next_recount;
    bool failing;
} Housekeeper;

static bool take_scrubbing(Store *store)
{
    pthread_mutex_lock(&store->lock);
    bool needed = store->needs_scrubbing;
    store->needs_scrubbing = false;
    pthread_mutex_unlock(&store->lock);
    return needed;
}

/* It reads every row, so it is not tried again soon if it fails. */
static bool recount_if_due(Housekeeper *keeper, StoreAccess access, Error *err)
{
    if (clock_seconds() < keeper->next_recount)
        return true;
    keeper->next_recount = clock_seconds() + RECOUNT_SECONDS;
    int64_t correction;
    if (!eviction_recount(access, &correction, err))
        return FAIL_IN(err, "the daily count of the store's size");
    if (correction != 0)
        log_say("warning",
                "the store's counted size was wrong, and has changed by %" PRId64 " bytes",
                correction);
    return true;
}

/* Sets `busy` if there may be more to do at once. */
static bool do_round(Housekeeper *keeper, StoreAccess access, bool *busy, Error *err)
{
    if (!store_checkpoint(access, err))
        return false;
    if (!recount_if_due(keeper, access, err))
        return false;
    EvictionNeeds needs;
    if (!eviction_look(access, keeper->budget, &needs, err))
        return false;
    if (needs.over_budget || clock_seconds() >= keeper->next_marks) {
        keeper->next_marks = clock_seconds() + MARK_SECONDS;
        if (!eviction_write_marks(access, err))
            return false;
    }
    if (take_scrubbing(keeper->store))
        store_scrub(access);
    if (!needs.over_budget && !needs.has_chores)
        return true;

    double started = clock_seconds();
    EvictionStep step;
    if (!eviction_step(access, keeper->budget, &step, err))
        return false;
    metrics_stage(keeper->metrics, "housekeeping", clock_seconds() - started);
    metrics_add(keeper->metrics, METRIC_EVICTIONS, "", (double)step.removed);
    if (step.needs_scrubbing)
        store_scrub(access);
    *busy = step.progressed;
    return true;
}

/* Between steps it rests as long as the last one took, so it has half of the store at most. */
static void keep_house(Housekeeper *keeper)
{
    double started = clock_seconds();
    Allowance allowance = {started + CHORE_SECONDS};
    StoreAccess access = {keeper->store, POOL_BACKGROUND, &allowance};
    Error err = {0};
    bool busy = false;
    do_round(keeper, access, &busy, &err);
    bool failed = err.code && err.code != ERROR_BUSY;
    if (failed)
        metrics_count(keeper->metrics, METRIC_HOUSEKEEPING_FAILURES, "");
    if (failed && !keeper->failing)
        log_say("warning", "housekeeping failed, and will be tried again: %s", err.message);
    keeper->failing = failed;
    error_clear(&err);
    double now = clock_seconds();
    keeper->next_round = now + (busy ? now - started : ROUND_SECONDS);
}

static bool send_releases(Store *store)
{
    Allowance allowance = {clock_seconds() + CHORE_SECONDS};
    return bake_locks_send_releases((StoreAccess){store, POOL_LOCKS, &allowance});
}

static void *run(void *self)
{
    Housekeeper *keeper = self;
    Store *store = keeper->store;
    bool releases_stuck = false;
    pthread_mutex_lock(&store->lock);
    while (!keeper->stopping) {
        bool round_is_due = clock_seconds() >= keeper->next_round;
        bool has_releases = store->releases.size > 0 && (round_is_due || !releases_stuck);
        if (!round_is_due && !has_releases) {
            thread_wait(&store->noted, &store->lock, keeper->next_round);
            continue;
        }
        pthread_mutex_unlock(&store->lock);
        if (has_releases)
            releases_stuck = !send_releases(store);
        if (round_is_due)
            keep_house(keeper);
        pthread_mutex_lock(&store->lock);
    }
    pthread_mutex_unlock(&store->lock);
    return NULL;
}

static void stop(void *self)
{
    Housekeeper *keeper = self;
    pthread_mutex_lock(&keeper->store->lock);
    keeper->stopping = true;
    pthread_cond_signal(&keeper->store->noted);
    pthread_mutex_unlock(&keeper->store->lock);
    pthread_join(keeper->thread, NULL);

    Error ignored = {0};
    Allowance allowance = {clock_seconds() + ROUND_SECONDS};
    eviction_write_marks((StoreAccess){keeper->store, POOL_BACKGROUND, &allowance}, &ignored);
    error_clear(&ignored);
}

bool housekeeper_start(Arena *arena, Store *store, size_t budget, Metrics *metrics, Error *err)
{
    Housekeeper *keeper = ARENA_NEW(arena, Housekeeper);
    *keeper = (Housekeeper){store, budget, metrics};
    int failure = thread_start(&keeper->thread, "kiln-housekeep", run, keeper);
    if (failure)
        return FAIL(err, ERROR_SYSTEM, "no thread could be started: %s", strerror(failure));
    arena_defer(arena, stop, keeper);
    return true;
}

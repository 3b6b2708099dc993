#include "daemon/appearance/name_lookup.h"

#include <string.h>

#include "core/base/clock.h"
#include "core/base/thread.h"
#include "daemon/process/grid_metrics.h"
#include "daemon/process/log.h"
#include "daemon/store/name_table.h"
#include "grid/diagnosis.h"

enum { NAMES_AT_ONCE = 100 };

#define LIFE_OF_A_NAME (24 * 3600 * CLOCK_SECOND)

#define GATHERING_SECONDS 1.0 /* so that the names of a storm of logins are one write */
#define IDLE_SECONDS 600.0
#define FIRST_REST_SECONDS 5.0 /* after a failure; it doubles up to IDLE_SECONDS */
#define STORE_SECONDS 5.0

struct NameLookup {
    Store *store;
    Grid *grid;
    pthread_t thread;
    double rest; /* after the last failure; 0 while all is well */

    pthread_mutex_t lock; /* for what follows */
    pthread_cond_t changed;
    double next_round;
    bool is_stopping;
};

bool name_lookup_is_wanted(const Config *config)
{
    return config->grid_url || config->account_url;
}

static bool ask_for_some(NameLookup *lookup, Arena *arena, size_t *count, Error *err)
{
    Allowance time = {clock_seconds() + STORE_SECONDS};
    StoreAccess access = {lookup->store, POOL_BACKGROUND, &time};
    Uuid agents[NAMES_AT_ONCE];
    if (!name_table_list_due(access, clock_timestamp() - LIFE_OF_A_NAME, agents, NAMES_AT_ONCE,
                             count, err))
        return false;
    if (*count == 0)
        return true;
    Accounts accounts = {0};
    for (size_t i = 0; i < *count; i++)
        if (!account_service_find_id(lookup->grid, arena, agents[i], &accounts, err))
            return diagnosis_blame_accounts(lookup->grid, err);
    time.deadline = clock_seconds() + STORE_SECONDS;
    return name_table_put(access, agents, *count, accounts, err);
}

/* Returns the seconds until the next round. */
static double do_round(NameLookup *lookup)
{
    Arena *arena = arena_new();
    Error why = {0};
    size_t count = 0;
    if (ask_for_some(lookup, arena, &count, &why)) {
        lookup->rest = 0;
    } else {
        if (lookup->rest == 0)
            log_say("info", "residents' names cannot be had just now: %s", why.message);
        lookup->rest = CLAMP(2 * lookup->rest, FIRST_REST_SECONDS, IDLE_SECONDS);
    }
    error_clear(&why);
    arena_free(arena);
    if (lookup->rest > 0)
        return lookup->rest;
    return count == NAMES_AT_ONCE ? GATHERING_SECONDS : IDLE_SECONDS;
}

static void *run(void *self)
{
    NameLookup *lookup = self;
    pthread_mutex_lock(&lookup->lock);
    while (!lookup->is_stopping) {
        if (clock_seconds() < lookup->next_round) {
            thread_wait(&lookup->changed, &lookup->lock, lookup->next_round);
            continue;
        }
        lookup->next_round = CLOCK_NEVER;
        pthread_mutex_unlock(&lookup->lock);
        double pause = do_round(lookup);
        double next_round = clock_seconds() + pause;
        pthread_mutex_lock(&lookup->lock);
        lookup->next_round = MIN(lookup->next_round, next_round);
    }
    pthread_mutex_unlock(&lookup->lock);
    return NULL;
}

void name_lookup_wake(NameLookup *lookup)
{
    pthread_mutex_lock(&lookup->lock);
    double soon = clock_seconds() + GATHERING_SECONDS;
    lookup->next_round = MIN(lookup->next_round, soon);
    pthread_cond_signal(&lookup->changed);
    pthread_mutex_unlock(&lookup->lock);
}

static void stop(void *self)
{
    NameLookup *lookup = self;
    pthread_mutex_lock(&lookup->lock);
    lookup->is_stopping = true;
    pthread_cond_signal(&lookup->changed);
    pthread_mutex_unlock(&lookup->lock);
    grid_hang_up(lookup->grid);
    pthread_join(lookup->thread, NULL);
    pthread_cond_destroy(&lookup->changed);
    pthread_mutex_destroy(&lookup->lock);
}

NameLookup *name_lookup_start(Arena *arena, const Config *config, Store *store, Metrics *metrics,
                              Error *err)
{
    Grid *grid = grid_new(arena, config, grid_metrics_settings(metrics, 1), err);
    if (!grid)
        return NULL;
    NameLookup *lookup = ARENA_NEW(arena, NameLookup);
    *lookup = (NameLookup){store, grid, .next_round = clock_seconds() + GATHERING_SECONDS};
    pthread_mutex_init(&lookup->lock, NULL);
    thread_condition_init(&lookup->changed);
    int failure = thread_start(&lookup->thread, "kiln-names", run, lookup);
    if (failure) {
        error_set(err, ERROR_SYSTEM, "no thread could be started: %s", strerror(failure));
        return NULL;
    }
    arena_defer(arena, stop, lookup);
    return lookup;
}

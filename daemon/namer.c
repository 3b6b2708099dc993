#include "daemon/namer.h"

#include <string.h>

#include "core/base/clock.h"
#include "core/base/thread.h"
#include "daemon/grid_metrics.h"
#include "daemon/log.h"
#include "daemon/store/name_table.h"
#include "grid/diagnosis.h"

enum { NAMES_AT_ONCE = 100 };

#define LIFE_OF_A_NAME (24 * 3600 * CLOCK_SECOND)

#define GATHERING_SECONDS 1.0 /* so that the names of a storm of logins are one write */
#define IDLE_SECONDS 600.0
#define FIRST_REST_SECONDS 5.0 /* after a failure; it doubles up to IDLE_SECONDS */
#define STORE_SECONDS 5.0

struct Namer {
    Store *store;
    Grid *grid;
    pthread_t thread;
    double rest; /* after the last failure; 0 while all is well */

    pthread_mutex_t lock; /* for what follows */
    pthread_cond_t changed;
    double next_round;
    bool is_stopping;
};

bool namer_is_wanted(const Config *config)
{
    return config->grid_url || config->account_url;
}

static bool ask_for_some(Namer *namer, Arena *arena, size_t *count, Error *err)
{
    Allowance time = {clock_seconds() + STORE_SECONDS};
    StoreAccess access = {namer->store, POOL_BACKGROUND, &time};
    Uuid agents[NAMES_AT_ONCE];
    if (!name_table_list_due(access, clock_timestamp() - LIFE_OF_A_NAME, agents, NAMES_AT_ONCE,
                             count, err))
        return false;
    if (*count == 0)
        return true;
    Accounts accounts = {0};
    for (size_t i = 0; i < *count; i++)
        if (!account_service_find_id(namer->grid, arena, agents[i], &accounts, err))
            return diagnosis_blame_accounts(namer->grid, err);
    time.deadline = clock_seconds() + STORE_SECONDS;
    return name_table_put(access, agents, *count, accounts, err);
}

/* Returns the seconds until the next round. */
static double do_round(Namer *namer)
{
    Arena *arena = arena_new();
    Error why = {0};
    size_t count = 0;
    if (ask_for_some(namer, arena, &count, &why)) {
        namer->rest = 0;
    } else {
        if (namer->rest == 0)
            log_say("info", "residents' names cannot be had just now: %s", why.message);
        namer->rest = CLAMP(2 * namer->rest, FIRST_REST_SECONDS, IDLE_SECONDS);
    }
    error_clear(&why);
    arena_free(arena);
    if (namer->rest > 0)
        return namer->rest;
    return count == NAMES_AT_ONCE ? GATHERING_SECONDS : IDLE_SECONDS;
}

static void *run(void *self)
{
    Namer *namer = self;
    pthread_mutex_lock(&namer->lock);
    while (!namer->is_stopping) {
        if (clock_seconds() < namer->next_round) {
            thread_wait(&namer->changed, &namer->lock, namer->next_round);
            continue;
        }
        namer->next_round = CLOCK_NEVER;
        pthread_mutex_unlock(&namer->lock);
        double pause = do_round(namer);
        double next_round = clock_seconds() + pause;
        pthread_mutex_lock(&namer->lock);
        namer->next_round = MIN(namer->next_round, next_round);
    }
    pthread_mutex_unlock(&namer->lock);
    return NULL;
}

void namer_wake(Namer *namer)
{
    pthread_mutex_lock(&namer->lock);
    double soon = clock_seconds() + GATHERING_SECONDS;
    namer->next_round = MIN(namer->next_round, soon);
    pthread_cond_signal(&namer->changed);
    pthread_mutex_unlock(&namer->lock);
}

static void stop(void *self)
{
    Namer *namer = self;
    pthread_mutex_lock(&namer->lock);
    namer->is_stopping = true;
    pthread_cond_signal(&namer->changed);
    pthread_mutex_unlock(&namer->lock);
    grid_hang_up(namer->grid);
    pthread_join(namer->thread, NULL);
    pthread_cond_destroy(&namer->changed);
    pthread_mutex_destroy(&namer->lock);
}

Namer *namer_start(Arena *arena, const Config *config, Store *store, Metrics *metrics, Error *err)
{
    Grid *grid = grid_new(arena, config, grid_metrics_settings(metrics, 1), err);
    if (!grid)
        return NULL;
    Namer *namer = ARENA_NEW(arena, Namer);
    *namer = (Namer){store, grid, .next_round = clock_seconds() + GATHERING_SECONDS};
    pthread_mutex_init(&namer->lock, NULL);
    thread_condition_init(&namer->changed);
    int failure = thread_start(&namer->thread, "kiln-names", run, namer);
    if (failure) {
        error_set(err, ERROR_SYSTEM, "no thread could be started: %s", strerror(failure));
        return NULL;
    }
    arena_defer(arena, stop, namer);
    return namer;
}

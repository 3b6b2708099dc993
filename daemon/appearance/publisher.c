#include "daemon/appearance/publisher.h"

#include <string.h>

#include "core/base/clock.h"
#include "core/base/thread.h"
#include "core/format/json.h"
#include "daemon/process/grid_metrics.h"
#include "daemon/process/log.h"
#include "daemon/store/agent_table.h"
#include "daemon/store/publication_table.h"
#include "grid/bake_upload.h"

#define POLL_SECONDS 1.0
#define CALLERS_PATIENCE 1.0
#define QUEUE_SECONDS 5.0 /* the deadline for taking from the queue, and for giving back */
#define FIRST_PAUSE 0.5
#define LONGEST_PAUSE 300.0

struct Publisher {
    const Config *config;
    Store *store;
    Quota *memory;
    Metrics *metrics;
    Grid *grid;
    pthread_t threads[PUBLISHER_THREADS];
    size_t thread_count;

    pthread_mutex_t lock;
    pthread_cond_t woken, finished;
    bool stopping;
    uint64_t wakings, tries; /* so far */
    Error fault;             /* of the last try, if it failed */
};

typedef struct {
    Publisher *publisher;
    StoreAccess access;
    Arena *arena;
    PublishedBake bakes[SLOT_COUNT];
    size_t count;
} Job;

bool publisher_is_wanted(const Config *config)
{
    return config->store_bakes != STORE_BAKES_NONE || config->publish_xbakes;
}

/* Sets `exists` to false for an agent that has been deleted since. */
static bool list_worn_bakes(Job *job, Uuid agent, bool *exists, Error *err)
{
    AgentRecord record;
    if (!agent_table_get(job->access, job->arena, agent, &record, err))
        return false;
    *exists = record.document.size > 0;
    if (!*exists)
        return true;
    const json_t *document = json_parse(job->arena, record.document, err);
    if (!document)
        return false;
    for (Slot slot = 0; slot < SLOT_COUNT; slot++) {
        const json_t *entry =
            json_object_get(json_object_get(document, "bakes"), slot_info(slot)->name);
        if (strcmp(json_get_string(entry, "state"), "baked") == 0)
            job->bakes[job->count++] =
                (PublishedBake){slot, json_get_uuid(entry, "id"), json_get_uuid(entry, "cache_id")};
    }
    return true;
}

/* Sets `whole` to false if one has been evicted. Then nobody wears it, and it is not wanted. */
static bool load_bakes(Job *job, bool *whole, Error *err)
{
    Uuid ids[SLOT_COUNT] = {0};
    StoredBlob stored[SLOT_COUNT];
    Blob *files[SLOT_COUNT] = {0};
    for (size_t i = 0; i < job->count; i++)
        ids[i] = job->bakes[i].id;
    if (!bake_table_find(job->access, job->arena, ids, job->count, stored, err))
        return false;
    bool loaded = blobs_load(job->access, stored, job->count, files, err);
    size_t bytes = 0;
    *whole = true;
    for (size_t i = 0; i < job->count; i++) {
        job->bakes[i].j2c = shared_give(job->arena, files[i]);
        *whole &= files[i] != NULL;
        bytes += stored[i].size;
    }
    if (!loaded)
        return false;
    return arena_charge(job->arena, bytes, err);
}

static bool store_as_assets(Job *job, Error *err)
{
    PublishedBake lacking[SLOT_COUNT];
    Uuid ids[SLOT_COUNT] = {0};
    size_t count = 0;
    for (const PublishedBake *bake = job->bakes; bake != END_OF(job->bakes, job->count); bake++) {
        bool published;
        if (!publication_table_find_bake(job->access, bake->id, &published, &(Digest){0}, err))
            return false;
        if (published || uuid_find(ids, count, bake->id) < count)
            continue;
        ids[count] = bake->id;
        lacking[count++] = *bake;
    }
    if (!bake_upload_as_assets(job->publisher->grid, job->arena, lacking, count, err))
        return false;
    for (size_t i = 0; i < count; i++)
        if (!publication_table_put_bake(job->access, ids[i], lacking[i].j2c->digest, err))
            return false;
    return true;
}

static bool publish(Job *job, const Publication *publication, Error *err)
{
    const Config *config = job->publisher->config;
    bool wanted = true;
    if (!publication->is_agent)
        job->bakes[job->count++] = (PublishedBake){SLOT_NONE, publication->id};
    else if (!list_worn_bakes(job, publication->id, &wanted, err))
        return false;
    if (!wanted)
        return true;
    if (!load_bakes(job, &wanted, err))
        return false;
    if (!wanted)
        return true;

    if (config->store_bakes != STORE_BAKES_NONE) {
        if (!store_as_assets(job, err))
            return false;
    }
    if (!config->publish_xbakes || !publication->is_agent)
        return true;
    return bake_upload_appearance(job->publisher->grid, job->arena, publication->id, job->bakes,
                                  job->count, err);
}

static void note_outcome(Publisher *publisher, const Error *fault)
{
    metrics_count(publisher->metrics, METRIC_PUBLICATIONS,
                  fault->code ? "outcome=\"failed\"" : "outcome=\"ok\"");
    pthread_mutex_lock(&publisher->lock);
    bool is_news = fault->code && publisher->fault.code != fault->code;
    error_clear(&publisher->fault);
    if (fault->code)
        error_copy(&publisher->fault, fault);
    publisher->tries++;
    pthread_cond_broadcast(&publisher->finished);
    pthread_mutex_unlock(&publisher->lock);
    if (is_news)
        log_say("warning", "could not publish, and will try again: %s", fault->message);
}

/* If it cannot be given back, it comes due again by itself. */
static void give_back(Publisher *publisher, const Publication *publication, bool done)
{
    Allowance allowance = {clock_seconds() + QUEUE_SECONDS};
    StoreAccess access = {publisher->store, POOL_BACKGROUND, &allowance};
    double pause = MIN(FIRST_PAUSE * pow(2, publication->attempts), LONGEST_PAUSE);
    Error ignored = {0};
    if (done)
        publication_table_finish(access, publication, &ignored);
    else
        publication_table_postpone(access, publication, pause, &ignored);
    error_clear(&ignored);
}

/* Returns whether there was anything to do. It is taken for longer than it can be worked on. */
static bool publish_next(Publisher *publisher)
{
    double seconds = publisher->config->deadline;
    Allowance allowance = {clock_seconds() + QUEUE_SECONDS, publisher->memory};
    Job job = {publisher, {publisher->store, POOL_BACKGROUND, &allowance}};
    Publication publication;
    bool found = false;
    Error err = {0};
    bool taken =
        publication_table_take(job.access, seconds + 2 * QUEUE_SECONDS, &publication, &found, &err);
    error_clear(&err);
    if (!taken || !found)
        return false;

    allowance.deadline = clock_seconds() + seconds;
    job.arena = arena_new_within(&allowance, 0);
    bool done = publish(&job, &publication, &err);
    arena_free(job.arena);
    give_back(publisher, &publication, done);
    note_outcome(publisher, &err);
    error_clear(&err);
    return true;
}

static void *run(void *self)
{
    Publisher *publisher = self;
    pthread_mutex_lock(&publisher->lock);
    while (!publisher->stopping) {
        uint64_t wakings = publisher->wakings;
        pthread_mutex_unlock(&publisher->lock);
        bool busy = publish_next(publisher);
        pthread_mutex_lock(&publisher->lock);
        if (!busy && wakings == publisher->wakings && !publisher->stopping)
            thread_wait(&publisher->woken, &publisher->lock, clock_seconds() + POLL_SECONDS);
    }
    pthread_mutex_unlock(&publisher->lock);
    return NULL;
}

void publisher_wake(Publisher *publisher)
{
    pthread_mutex_lock(&publisher->lock);
    publisher->wakings++;
    pthread_cond_broadcast(&publisher->woken);
    pthread_mutex_unlock(&publisher->lock);
}

/* Waits until there have been more tries than `seen`. Fails if the last did, or none comes. */
static bool await_try(Publisher *publisher, uint64_t *seen, double deadline, Error *err)
{
    pthread_mutex_lock(&publisher->lock);
    while (publisher->tries == *seen && !publisher->fault.code) {
        if (!thread_wait(&publisher->finished, &publisher->lock, deadline))
            error_set(&publisher->fault, ERROR_BUSY, "the grid is slow to take bakes");
    }
    *seen = publisher->tries;
    if (publisher->fault.code)
        error_copy(err, &publisher->fault);
    pthread_mutex_unlock(&publisher->lock);
    return !err->code;
}

bool publisher_await(Publisher *publisher, StoreAccess access, const Uuid *ids, size_t count,
                     Error *err)
{
    double deadline = MIN(clock_seconds() + CALLERS_PATIENCE, allowance_deadline(access.allowance));
    pthread_mutex_lock(&publisher->lock);
    uint64_t seen = publisher->tries;
    pthread_mutex_unlock(&publisher->lock);
    publisher_wake(publisher);
    for (;;) {
        size_t queued;
        if (!publication_table_count(access, ids, count, &queued, err))
            return false;
        if (queued == 0)
            return true;
        if (clock_seconds() >= deadline)
            return FAIL(err, ERROR_BUSY, "others are ahead in the queue");
        if (!await_try(publisher, &seen, deadline, err))
            return false;
    }
}

static void stop(void *self)
{
    Publisher *publisher = self;
    grid_hang_up(publisher->grid);
    pthread_mutex_lock(&publisher->lock);
    publisher->stopping = true;
    pthread_cond_broadcast(&publisher->woken);
    pthread_mutex_unlock(&publisher->lock);
    for (size_t i = 0; i < publisher->thread_count; i++)
        pthread_join(publisher->threads[i], NULL);
    error_clear(&publisher->fault);
    pthread_cond_destroy(&publisher->finished);
    pthread_cond_destroy(&publisher->woken);
    pthread_mutex_destroy(&publisher->lock);
}

Publisher *publisher_start(Arena *arena, const Config *config, Store *store, Quota *memory,
                           Metrics *metrics, Error *err)
{
    Grid *grid =
        grid_new(arena, config, grid_metrics_settings(metrics, PUBLISHER_CONNECTIONS), err);
    if (!grid)
        return NULL;
    Publisher *publisher = ARENA_NEW(arena, Publisher);
    *publisher = (Publisher){config, store, memory, metrics, grid};
    pthread_mutex_init(&publisher->lock, NULL);
    thread_condition_init(&publisher->woken);
    thread_condition_init(&publisher->finished);
    arena_defer(arena, stop, publisher);
    for (; publisher->thread_count < PUBLISHER_THREADS; publisher->thread_count++) {
        pthread_t *thread = &publisher->threads[publisher->thread_count];
        int failure = thread_start(thread, "kiln-publisher", run, publisher);
        if (failure) {
            error_set(err, ERROR_SYSTEM, "no thread could be started: %s", strerror(failure));
            return NULL;
        }
    }
    return publisher;
}

#include "daemon/store/store.h"

#include "core/base/clock.h"
#include "core/base/thread.h"
#include "daemon/store/schema.h"

enum { MOST_TRIES = 5 };

/* A database that is up answers the first question within this. A migration may take longer. */
#define OPENING_SECONDS 15.0

static void close_store(void *self)
{
    Store *store = self;
    buffer_free(&store->releases);
    pthread_cond_destroy(&store->noted);
    pthread_mutex_destroy(&store->lock);
}

static bool bring_up_to_date(Store *store, bool read_only, Error *err)
{
    Allowance opening = {clock_seconds() + OPENING_SECONDS};
    Sql sql = store_begin((StoreAccess){store, POOL_REQUESTS, &opening}, SQL_SINGLE);
    size_t version = schema_version(&sql);
    if (!sql_end(&sql, err))
        return false;
    if (version == SCHEMA_VERSION || read_only)
        return true;
    sql = sql_begin(store->database, POOL_REQUESTS, SQL_WRITE, CLOCK_NEVER);
    schema_migrate(&sql);
    return sql_end(&sql, err);
}

Store *store_open(Arena *arena, const Engine *engine, SqlTarget target, int grace_seconds,
                  Error *err)
{
    Store *store = ARENA_NEW(arena, Store);
    store->database = database_new(arena, engine, target, SCHEMA_VERSION);
    store->grace = grace_seconds * CLOCK_SECOND;
    store->transfers = semaphore_new(arena, STORE_TRANSFER_MEMORY);
    pthread_mutex_init(&store->lock, NULL);
    thread_condition_init(&store->noted);
    arena_defer(arena, close_store, store);
    if (!bring_up_to_date(store, target.read_only, err))
        return NULL;
    return store;
}

static void check_fence(Sql *sql)
{
    sql_queue(sql, "SELECT 1 FROM " SCHEMA_FENCE, NULL, 0);
}

Sql store_begin(StoreAccess access, SqlMode mode)
{
    Sql sql =
        sql_begin(access.store->database, access.pool, mode, allowance_deadline(access.allowance));
    if (mode == SQL_WRITE)
        check_fence(&sql);
    return sql;
}

size_t store_read_size(Sql *sql)
{
    const char *query = "SELECT CAST(coalesce(sum(amount), 0) AS BIGINT) FROM totals";
    return (size_t)sql_number(sql_run(sql, query, NULL, 0));
}

void store_change_size(Sql *sql, int64_t bytes)
{
    if (bytes != 0)
        SQL_QUEUE(sql, "INSERT INTO totals VALUES ($1)", SQL_NUMBER(bytes));
}

bool store_size(StoreAccess access, size_t *bytes, Error *err)
{
    Sql sql = store_begin(access, SQL_SINGLE);
    check_fence(&sql);
    *bytes = store_read_size(&sql);
    return sql_end(&sql, err);
}

bool store_persist(StoreAccess access, StoreWrite *write, void *context, Error *err)
{
    for (int tries = 1;; tries++) {
        if (write(access, context, err))
            return true;
        if (err->code != ERROR_BUSY || tries == MOST_TRIES)
            return false;
        error_clear(err);
    }
}

void store_scrub(StoreAccess access)
{
    Store *store = access.store;
    const Engine *engine = database_engine(store->database);
    if (!engine->scrub)
        return;
    Error ignored = {0};
    bool done = false;
    if (database_start_writing(store->database, allowance_deadline(access.allowance), &ignored)) {
        Sql sql = store_begin(access, SQL_SINGLE);
        if (sql.connection)
            done = engine->scrub(sql.connection);
        sql_end(&sql, &ignored);
        database_stop_writing(store->database);
    }
    error_clear(&ignored);
    pthread_mutex_lock(&store->lock);
    store->needs_scrubbing |= !done;
    pthread_mutex_unlock(&store->lock);
}

bool store_checkpoint(StoreAccess access, Error *err)
{
    const char *statement = database_engine(access.store->database)->checkpoint;
    if (!statement)
        return true;
    Sql sql = store_begin(access, SQL_SINGLE);
    sql_run(&sql, statement, NULL, 0);
    return sql_end(&sql, err);
}

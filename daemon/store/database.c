#include "daemon/store/database.h"

#include <pthread.h>

#include "core/base/semaphore.h"

enum { LARGEST_POOL = 8 };

static const size_t pool_sizes[POOL_COUNT] = {
    [POOL_REQUESTS] = LARGEST_POOL, [POOL_VIEWERS] = 4, [POOL_LOCKS] = 1, [POOL_HEALTH] = 1,
    [POOL_BACKGROUND] = 3,
};

typedef struct {
    Semaphore *lendable;
    void *idle[LARGEST_POOL];
    size_t idle_count;
} Connections;

struct Database {
    const Engine *engine;
    SqlTarget target;
    size_t newest;
    Semaphore *writer;
    pthread_mutex_t lock; /* over the idle connections */
    Connections pools[POOL_COUNT];
};

static bool ask_number(const Engine *engine, void *connection, const char *query, double deadline,
                       size_t *number, Error *err)
{
    Arena *arena = arena_new();
    SqlResult result = {0};
    SqlStatement statement = {query, .result = &result};
    bool ok = engine->run(connection, &statement, 1, deadline, arena, err);
    *number = result.rows ? (size_t)result.cells->number : 0;
    arena_free(arena);
    return ok;
}

static bool check_version(const Database *database, void *connection, double deadline, Error *err)
{
    const Engine *engine = database->engine;
    size_t has_version = 1;
    if (engine->has_version) {
        if (!ask_number(engine, connection, engine->has_version, deadline, &has_version, err))
            return false;
    }
    if (!has_version)
        return true;
    size_t version;
    if (!ask_number(engine, connection, engine->get_version, deadline, &version, err))
        return false;
    if (version > database->newest)
        return FAIL(err, ERROR_SYSTEM,
                    "the store has schema version %zu, and this Kiln knows only up to %zu; it was "
                    "left untouched, for a newer Kiln",
                    version, database->newest);
    return true;
}

static void *open_connection(const Database *database, double deadline, Error *err)
{
    const Engine *engine = database->engine;
    void *connection = engine->connect(&database->target, deadline, err);
    if (!connection)
        return NULL;
    bool ok = check_version(database, connection, deadline, err);
    if (ok && !database->target.read_only)
        ok = engine->adopt(connection, deadline, err);
    if (!ok) {
        engine->close(connection);
        return NULL;
    }
    return connection;
}

static bool is_fit(const Engine *engine, void *connection)
{
    return !engine->is_fit || engine->is_fit(connection);
}

static void *take_idle(Database *database, Connections *pool)
{
    pthread_mutex_lock(&database->lock);
    void *connection = pool->idle_count > 0 ? pool->idle[--pool->idle_count] : NULL;
    pthread_mutex_unlock(&database->lock);
    if (connection && !is_fit(database->engine, connection)) {
        database->engine->close(connection);
        return NULL;
    }
    return connection;
}

void *database_borrow(Database *database, DatabasePool pool, double deadline, Error *err)
{
    Connections *connections = &database->pools[pool];
    if (!semaphore_take(connections->lendable, 1, deadline)) {
        error_set(err, ERROR_UNAVAILABLE, "no connection to the store came free in time");
        return NULL;
    }
    void *connection = take_idle(database, connections);
    if (!connection)
        connection = open_connection(database, deadline, err);
    if (!connection)
        semaphore_give(connections->lendable, 1);
    return connection;
}

void database_give_back(Database *database, DatabasePool pool, void *connection, bool fit)
{
    Connections *connections = &database->pools[pool];
    if (fit && is_fit(database->engine, connection)) {
        pthread_mutex_lock(&database->lock);
        connections->idle[connections->idle_count++] = connection;
        pthread_mutex_unlock(&database->lock);
    } else {
        database->engine->close(connection);
    }
    semaphore_give(connections->lendable, 1);
}

bool database_start_writing(Database *database, double deadline, Error *err)
{
    if (!database->engine->has_one_writer)
        return true;
    if (!semaphore_take(database->writer, 1, deadline))
        return FAIL(err, ERROR_UNAVAILABLE, "the store did not come free for writing in time");
    return true;
}

void database_stop_writing(Database *database)
{
    if (database->engine->has_one_writer)
        semaphore_give(database->writer, 1);
}

static void close_all(void *self)
{
    Database *database = self;
    for (Connections *pool = database->pools; pool < database->pools + POOL_COUNT; pool++)
        while (pool->idle_count > 0)
            database->engine->close(pool->idle[--pool->idle_count]);
    pthread_mutex_destroy(&database->lock);
}

Database *database_new(Arena *arena, const Engine *engine, SqlTarget target, size_t newest)
{
    Database *database = ARENA_NEW(arena, Database);
    *database = (Database){engine, target, newest, semaphore_new(arena, 1)};
    pthread_mutex_init(&database->lock, NULL);
    for (DatabasePool pool = 0; pool < POOL_COUNT; pool++)
        database->pools[pool].lendable = semaphore_new(arena, pool_sizes[pool]);
    arena_defer(arena, close_all, database);
    return database;
}

const Engine *database_engine(const Database *database)
{
    return database->engine;
}

size_t database_most_connections(void)
{
    size_t count = 0;
    for (DatabasePool pool = 0; pool < POOL_COUNT; pool++)
        count += pool_sizes[pool];
    return count;
}

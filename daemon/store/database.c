#include "daemon/store/database.h"

#include <pthread.h>

#include "daemon/store/schema.h"

enum { MOST_CONNECTIONS = 8 };

struct Database {
    const Engine *engine;
    const char *target;
    /* Taken before a connection is, so that waiting writers leave the pool to readers. */
    pthread_mutex_t writer;
    pthread_mutex_t lock;
    pthread_cond_t returned;
    void *idle[MOST_CONNECTIONS];
    size_t idle_count, lent_count, limit;
};

static void *open_connection(Database *database, Error *err)
{
    const Engine *engine = database->engine;
    void *connection = engine->connect(database->target, err);
    if (!connection)
        return NULL;
    Sql sql = {.engine = engine, .connection = connection, .arena = arena_new()};
    schema_version(&sql);
    bool ok = !sql.err.code && engine->adopt(connection, &sql.err);
    error_merge(err, &sql.err);
    arena_free(sql.arena);
    if (!ok)
        engine->close(connection);
    return ok ? connection : NULL;
}

/* Takes NULL for a connection that is no more. */
static void give_back(Database *database, void *connection)
{
    pthread_mutex_lock(&database->lock);
    database->lent_count--;
    if (connection)
        database->idle[database->idle_count++] = connection;
    pthread_cond_signal(&database->returned);
    pthread_mutex_unlock(&database->lock);
}

static void *borrow(Database *database, Error *err)
{
    pthread_mutex_lock(&database->lock);
    while (database->lent_count == database->limit)
        pthread_cond_wait(&database->returned, &database->lock);
    database->lent_count++;
    void *connection = database->idle_count > 0 ? database->idle[--database->idle_count] : NULL;
    pthread_mutex_unlock(&database->lock);
    if (connection && database->engine->is_alive && !database->engine->is_alive(connection)) {
        database->engine->close(connection);
        connection = NULL;
    }
    if (!connection && !(connection = open_connection(database, err)))
        give_back(database, NULL);
    return connection;
}

Sql sql_begin(Database *database, SqlMode mode)
{
    Sql sql = {
        .database = database, .engine = database->engine, .mode = mode, .arena = arena_new()};
    if (mode == SQL_WRITE)
        pthread_mutex_lock(&database->writer);
    sql.connection = borrow(database, &sql.err);
    if (mode != SQL_SINGLE)
        sql_run(&sql,
                mode == SQL_WRITE ? database->engine->begin_write : database->engine->begin_read,
                NULL, 0);
    return sql;
}

SqlResult sql_run(Sql *sql, const char *statement, const SqlValue *parameters, size_t count)
{
    SqlResult result = {0};
    if (sql->err.code || !sql->engine->run(sql->connection, statement, parameters, count,
                                           sql->arena, &result, &sql->err))
        return (SqlResult){0};
    return result;
}

int64_t sql_number(SqlResult result)
{
    return result.rows ? result.cells->number : 0;
}

/* Returns whether the connection is fit to use again. */
static bool roll_back(Sql *sql)
{
    if (sql->err.code == ERROR_UNAVAILABLE)
        return false;
    Error err = {0};
    bool ok = sql->mode == SQL_SINGLE || sql->engine->run(sql->connection, "ROLLBACK", NULL, 0,
                                                          sql->arena, &(SqlResult){0}, &err);
    error_clear(&err);
    return ok;
}

bool sql_end(Sql *sql, Error *err)
{
    Database *database = sql->database;
    if (sql->mode != SQL_SINGLE)
        sql_run(sql, "COMMIT", NULL, 0);
    bool ok = !sql->err.code;
    if (sql->connection) {
        bool fit = ok || roll_back(sql);
        if (!fit)
            database->engine->close(sql->connection);
        give_back(database, fit ? sql->connection : NULL);
    }
    if (sql->mode == SQL_WRITE)
        pthread_mutex_unlock(&database->writer);
    arena_free(sql->arena);
    error_merge(err, &sql->err);
    return ok;
}

static void close_database(void *self)
{
    Database *database = self;
    while (database->idle_count > 0)
        database->engine->close(database->idle[--database->idle_count]);
    pthread_cond_destroy(&database->returned);
    pthread_mutex_destroy(&database->lock);
    pthread_mutex_destroy(&database->writer);
}

static Database *new_pool(Arena *arena, const Engine *engine, const char *target, size_t limit)
{
    Database *database = ARENA_NEW(arena, Database);
    *database = (Database){.engine = engine, .target = arena_string(arena, target), .limit = limit};
    pthread_mutex_init(&database->writer, NULL);
    pthread_mutex_init(&database->lock, NULL);
    pthread_cond_init(&database->returned, NULL);
    arena_defer(arena, close_database, database);
    return database;
}

Database *database_open_single(Arena *arena, const Database *database)
{
    return new_pool(arena, database->engine, database->target, 1);
}

Database *database_open(Arena *arena, const Engine *engine, const char *target, Error *err)
{
    Database *database = new_pool(arena, engine, target, MOST_CONNECTIONS);
    Sql sql = sql_begin(database, SQL_WRITE);
    schema_migrate(&sql);
    return sql_end(&sql, err) ? database : NULL;
}

/* A pool of connections to one database, and sessions on it. Thread-safe. */
#pragma once

#include "core/base/digest.h"
#include "daemon/store/engine.h"

typedef struct Database Database;

typedef enum {
    SQL_SINGLE, /* each statement stands alone */
    SQL_READ,
    SQL_WRITE,
} SqlMode;

/*
 * After a statement fails, the rest do nothing and return no rows, and sql_end() rolls back and
 * reports it. So a transaction reads straight through, with one check at its end.
 */
typedef struct {
    Database *database;
    const Engine *engine;
    SqlMode mode;
    void *connection;
    Arena *arena; /* holds the results until sql_end() */
    Error err;
} Sql;

/* Brings the schema up to date. A newer one is refused before anything is written. */
Database *database_open(Arena *arena, const Engine *engine, const char *target, Error *err);

/* The same database through one connection of its own, for locks that must outlast a session. */
Database *database_open_single(Arena *arena, const Database *database);

Sql sql_begin(Database *database, SqlMode mode);
SqlResult sql_run(Sql *sql, const char *statement, const SqlValue *parameters, size_t count);
bool sql_end(Sql *sql, Error *err);

int64_t sql_number(SqlResult result); /* its first cell, or 0 */

#define SQL(sql, statement, ...)                             \
    sql_run(sql, statement, (const SqlValue[]){__VA_ARGS__}, \
            COUNT_OF(((const SqlValue[]){__VA_ARGS__})))

/* Parameters. */
#define SQL_NUMBER(value)          \
    {                              \
        .number = (int64_t)(value) \
    }
#define SQL_BYTES(value) \
    {                    \
        .bytes = (value) \
    }
#define SQL_KEY(id_or_digest)                                        \
    {                                                                \
        .bytes = {(id_or_digest).bytes, sizeof(id_or_digest).bytes } \
    }

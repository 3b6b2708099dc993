/*
 * A session on the database. Statements are queued, and go out together when a result is needed.
 *
 * After a statement fails, the rest do nothing and return no rows, and sql_end() rolls back and
 * reports it. So a transaction reads straight through, with one check at its end.
 */
#pragma once

#include "daemon/store/database.h"

typedef enum {
    SQL_SINGLE, /* no transaction of its own */
    SQL_READ,
    SQL_WRITE,
} SqlMode;

typedef struct {
    Database *database;
    const Engine *engine;
    DatabasePool pool;
    SqlMode mode;
    double deadline;
    void *connection;
    Arena *arena; /* holds the results until sql_end() */
    SqlStatement *queue;
    size_t queued;
    Error err;
} Sql;

/* Values for one parameter: those after IN, or with a `width` the rows after VALUES. */
typedef struct {
    size_t width;
    SqlValue *values;
    size_t count;
} SqlList;

typedef struct {
    SqlValue value;
    const SqlList *list; /* in place of the value */
} SqlParameter;

Sql sql_begin(Database *database, DatabasePool pool, SqlMode mode, double deadline);
bool sql_end(Sql *sql, Error *err);

/*
 * The result is filled in by the next sql_flush(). Values longer than a digest are not copied, and
 * must last until then. A statement with no rows for its VALUES is left out.
 */
const SqlResult *sql_queue(Sql *sql, const char *statement, const SqlParameter *parameters,
                           size_t count);
void sql_flush(Sql *sql);
SqlResult sql_run(Sql *sql, const char *statement, const SqlParameter *parameters, size_t count);

void sql_add(Arena *arena, SqlList *list, const SqlParameter *values, size_t count);

int64_t sql_number(SqlResult result); /* its first cell, or 0 */
int64_t sql_sum(SqlResult result);    /* of its first column */
const SqlValue *sql_row(SqlResult result, size_t row);
const SqlValue *sql_find(SqlResult result, Bytes key); /* the row that starts so, or NULL */
SqlList sql_first_column(Arena *arena, SqlResult result);
Uuid sql_uuid(SqlValue cell);

#define SQL_PARAMETERS(...) \
    (const SqlParameter[]){__VA_ARGS__}, COUNT_OF(((const SqlParameter[]){__VA_ARGS__}))
#define SQL(sql, statement, ...) sql_run(sql, statement, SQL_PARAMETERS(__VA_ARGS__))
#define SQL_QUEUE(sql, statement, ...) sql_queue(sql, statement, SQL_PARAMETERS(__VA_ARGS__))
#define SQL_ADD(arena, list, ...) sql_add(arena, list, SQL_PARAMETERS(__VA_ARGS__))

/* The bytes of an id or a digest. */
#define KEY_BYTES(key) ((Bytes){(key).bytes, sizeof(key).bytes})

/* Parameters. */
#define SQL_NUMBER(n) ((SqlParameter){.value.number = (int64_t)(n)})
#define SQL_BYTES(content) ((SqlParameter){.value.bytes = (content)})
#define SQL_KEY(key) SQL_BYTES(KEY_BYTES(key))
#define SQL_LIST(values) ((SqlParameter){.list = &(values)})

#include "daemon/store/sql.h"

#include <string.h>

#include "core/base/clock.h"
#include "core/base/digest.h"

/* A database that takes longer over one round trip is taken to be down. */
#define LONGEST_ROUND_TRIP 10.0

enum { MOST_PARAMETERS = 9 };

Sql sql_begin(Database *database, DatabasePool pool, SqlMode mode, double deadline)
{
    Sql sql = {database, database_engine(database), pool, mode, deadline, .arena = arena_new()};
    if (mode == SQL_WRITE) {
        if (!database_start_writing(database, deadline, &sql.err))
            return sql;
    }
    sql.connection = database_borrow(database, pool, deadline, &sql.err);
    if (mode == SQL_WRITE && !sql.connection)
        database_stop_writing(database);
    if (mode != SQL_SINGLE)
        sql_queue(&sql, mode == SQL_WRITE ? sql.engine->begin_write : sql.engine->begin_read, NULL,
                  0);
    return sql;
}

static SqlValue lasting(Arena *arena, SqlValue value)
{
    if (value.bytes.data && value.bytes.size <= sizeof(Digest))
        value.bytes.data = (const uint8_t *)arena_copy(arena, value.bytes);
    return value;
}

void sql_add(Arena *arena, SqlList *list, const SqlParameter *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        *ARENA_APPEND(arena, list->values, list->count) = lasting(arena, values[i].value);
}

/* Writes "$4, $5", or for rows "($4, $5), ($6, $7)". */
static void write_list(Buffer *text, const SqlList *list, size_t first)
{
    if (list->count == 0)
        buffer_add_string(text, "NULL");
    for (size_t i = 0; i < list->count; i++) {
        bool opens = list->width && i % list->width == 0;
        bool closes = list->width && (i + 1) % list->width == 0;
        buffer_printf(text, "%s%s$%zu%s", i ? ", " : "", opens ? "(" : "", first + i,
                      closes ? ")" : "");
    }
}

/* Gives each value of a list a parameter of its own. */
static SqlStatement expand(Arena *arena, const char *statement, const SqlParameter *parameters,
                           size_t count)
{
    SqlList values = {0};
    size_t numbers[MOST_PARAMETERS] = {0};
    for (size_t i = 0; i < count; i++) {
        const SqlList *list = parameters[i].list;
        numbers[i] = values.count + 1;
        if (!list)
            sql_add(arena, &values, &parameters[i], 1);
        for (size_t n = 0; list && n < list->count; n++)
            *ARENA_APPEND(arena, values.values, values.count) = list->values[n];
    }

    Buffer text = {0};
    for (const char *mark; count > 0 && (mark = strchr(statement, '$')); statement = mark + 2) {
        size_t i = (size_t)(mark[1] - '1');
        buffer_add(&text, statement, (size_t)(mark - statement));
        if (parameters[i].list)
            write_list(&text, parameters[i].list, numbers[i]);
        else
            buffer_printf(&text, "$%zu", numbers[i]);
    }
    buffer_add_string(&text, statement);
    return (SqlStatement){(const char *)arena_adopt(arena, &text).data, values.values,
                          values.count};
}

const SqlResult *sql_queue(Sql *sql, const char *statement, const SqlParameter *parameters,
                           size_t count)
{
    SqlResult *result = ARENA_NEW(sql->arena, SqlResult);
    bool has_no_rows = false;
    for (size_t i = 0; i < count; i++) {
        const SqlList *list = parameters[i].list;
        has_no_rows |= list && list->width && list->count == 0;
    }
    if (sql->err.code || has_no_rows)
        return result;
    SqlStatement queued = expand(sql->arena, statement, parameters, count);
    queued.result = result;
    *ARENA_APPEND(sql->arena, sql->queue, sql->queued) = queued;
    return result;
}

/* Migrations and copies have no deadline, and may take as long as they like. */
static double round_trip_deadline(const Sql *sql)
{
    if (isinf(sql->deadline))
        return CLOCK_NEVER;
    return MIN(sql->deadline, clock_seconds() + LONGEST_ROUND_TRIP);
}

void sql_flush(Sql *sql)
{
    size_t count = sql->queued;
    sql->queued = 0;
    if (sql->err.code || count == 0)
        return;
    if (sql->engine->run(sql->connection, sql->queue, count, round_trip_deadline(sql), sql->arena,
                         &sql->err))
        return;
    for (size_t i = 0; i < count; i++)
        *sql->queue[i].result = (SqlResult){0};
}

SqlResult sql_run(Sql *sql, const char *statement, const SqlParameter *parameters, size_t count)
{
    const SqlResult *result = sql_queue(sql, statement, parameters, count);
    sql_flush(sql);
    return *result;
}

/* Returns whether the connection is fit to use again. */
static bool roll_back(Sql *sql)
{
    if (sql->err.code == ERROR_UNAVAILABLE)
        return false;
    if (sql->mode == SQL_SINGLE)
        return true;
    Error ignored = {0};
    SqlStatement statement = {"ROLLBACK", .result = &(SqlResult){0}};
    bool ok = sql->engine->run(sql->connection, &statement, 1, round_trip_deadline(sql), sql->arena,
                               &ignored);
    error_clear(&ignored);
    return ok;
}

bool sql_end(Sql *sql, Error *err)
{
    if (sql->mode != SQL_SINGLE)
        sql_queue(sql, "COMMIT", NULL, 0);
    sql_flush(sql);
    bool ok = !sql->err.code;
    if (sql->connection) {
        bool fit = ok ? true : roll_back(sql);
        database_give_back(sql->database, sql->pool, sql->connection, fit);
        if (sql->mode == SQL_WRITE)
            database_stop_writing(sql->database);
    }
    arena_free(sql->arena);
    error_merge(err, &sql->err);
    return ok;
}

const SqlValue *sql_row(SqlResult result, size_t row)
{
    return result.cells + row * result.columns;
}

int64_t sql_number(SqlResult result)
{
    return result.rows ? result.cells->number : 0;
}

int64_t sql_sum(SqlResult result)
{
    int64_t sum = 0;
    for (size_t i = 0; i < result.rows; i++)
        sum += sql_row(result, i)->number;
    return sum;
}

const SqlValue *sql_find(SqlResult result, Bytes key)
{
    for (size_t i = 0; i < result.rows; i++)
        if (bytes_equal(sql_row(result, i)->bytes, key))
            return sql_row(result, i);
    return NULL;
}

SqlList sql_first_column(Arena *arena, SqlResult result)
{
    SqlList list = {0};
    for (size_t i = 0; i < result.rows; i++)
        *ARENA_APPEND(arena, list.values, list.count) = *sql_row(result, i);
    return list;
}

Uuid sql_uuid(SqlValue cell)
{
    Uuid id = {0};
    if (cell.bytes.size == sizeof id)
        memcpy(&id, cell.bytes.data, sizeof id);
    return id;
}

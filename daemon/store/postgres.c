#include <endian.h>
#include <libpq-fe.h>
#include <poll.h>
#include <string.h>

#include "core/base/clock.h"
#include "daemon/store/engine.h"

enum { TYPE_BYTEA = 17, TYPE_BIGINT = 20, BINARY = 1, MOST_PARAMETERS = 9, ANSWER_SECONDS = 30 };

static bool fail(ErrorCode code, const char *message, Error *err)
{
    return FAIL(err, code, "database: %.*s", (int)strcspn(message, "\n"), message);
}

static void on_notice(void *context, const char *message)
{
    (void)context, (void)message;
}

static void *connect_to(const char *conninfo, Error *err)
{
    /* libpq's own message for a malformed string could quote the password. */
    PQconninfoOption *parsed = PQconninfoParse(conninfo, NULL);
    if (!parsed) {
        error_set(err, ERROR_USAGE, "database: not a PostgreSQL connection string or URL");
        return NULL;
    }
    PQconninfoFree(parsed);

    /* The connection string comes last, so that it can override the rest. */
    const char *keys[] = {"connect_timeout",  "tcp_user_timeout", "keepalives_idle",
                          "application_name", "dbname",           NULL};
    const char *values[] = {"5", "15000", "10", "kilnd", conninfo, NULL};
    PGconn *connection = memory_check(PQconnectdbParams(keys, values, 1));
    if (PQstatus(connection) != CONNECTION_OK) {
        fail(ERROR_UNAVAILABLE, PQerrorMessage(connection), err);
        PQfinish(connection);
        return NULL;
    }
    PQsetNoticeProcessor(connection, on_notice, NULL);
    return connection;
}

static void disconnect(void *connection)
{
    PQfinish(connection);
}

/* An idle connection has nothing to read, unless the server has said goodbye. */
static bool is_alive(void *connection)
{
    return PQstatus(connection) == CONNECTION_OK &&
           poll(&(struct pollfd){.fd = PQsocket(connection), .events = POLLIN}, 1, 0) == 0;
}

static bool send_statement(PGconn *connection, const char *statement, const SqlValue *parameters,
                           size_t count)
{
    /* Only the simple protocol takes several statements. None of those returns a value. */
    if (strchr(statement, ';'))
        return PQsendQuery(connection, statement);
    uint64_t numbers[MOST_PARAMETERS];
    Oid types[MOST_PARAMETERS] = {0};
    const char *values[MOST_PARAMETERS] = {0};
    int lengths[MOST_PARAMETERS] = {0};
    int formats[MOST_PARAMETERS] = {0};
    for (size_t i = 0; i < count; i++) {
        Bytes bytes = parameters[i].bytes;
        numbers[i] = htobe64((uint64_t)parameters[i].number);
        types[i] = bytes.data ? TYPE_BYTEA : TYPE_BIGINT;
        values[i] = bytes.data ? (const char *)bytes.data : (const char *)&numbers[i];
        lengths[i] = (int)(bytes.data ? bytes.size : sizeof *numbers);
        formats[i] = BINARY;
    }
    return PQsendQueryParams(connection, statement, (int)count, types, values, lengths, formats,
                             BINARY);
}

static bool await_result(PGconn *connection, double deadline, Error *err)
{
    while (PQisBusy(connection)) {
        int milliseconds = (int)(1000 * (deadline - clock_seconds()));
        if (milliseconds <= 0)
            return fail(ERROR_UNAVAILABLE, "no answer in time", err);
        poll(&(struct pollfd){.fd = PQsocket(connection), .events = POLLIN}, 1, milliseconds);
        if (!PQconsumeInput(connection))
            return fail(ERROR_UNAVAILABLE, PQerrorMessage(connection), err);
    }
    return true;
}

static void copy_rows(const PGresult *rows, Arena *arena, SqlResult *result)
{
    result->rows = (size_t)PQntuples(rows);
    result->columns = (size_t)PQnfields(rows);
    result->cells = arena_alloc(arena, result->rows * result->columns, sizeof(SqlValue));
    SqlValue *cell = result->cells;
    for (int row = 0; row < PQntuples(rows); row++) {
        for (int column = 0; column < PQnfields(rows); column++, cell++) {
            Bytes bytes = {(const uint8_t *)PQgetvalue(rows, row, column),
                           (size_t)PQgetlength(rows, row, column)};
            if (PQftype(rows, column) == TYPE_BYTEA) {
                cell->bytes = (Bytes){(const uint8_t *)arena_copy(arena, bytes), bytes.size};
                continue;
            }
            for (size_t i = 0; i < bytes.size; i++)
                cell->number = (int64_t)((uint64_t)cell->number << 8 | bytes.data[i]);
        }
    }
}

/* By SQLSTATE: 08 is the connection, 57 a shutdown or a cancel, 25006 a standby, 53 resources. */
static ErrorCode classify(const PGresult *failure)
{
    const char *state = PQresultErrorField(failure, PG_DIAG_SQLSTATE);
    if (state && strcmp(state, "53100") == 0)
        return ERROR_FULL;
    bool passing = !state || strncmp(state, "08", 2) == 0 || strncmp(state, "57", 2) == 0 ||
                   strncmp(state, "53", 2) == 0 || strcmp(state, "25006") == 0;
    return passing ? ERROR_UNAVAILABLE : ERROR_SYSTEM;
}

static bool run(void *connection, const char *statement, const SqlValue *parameters, size_t count,
                Arena *arena, SqlResult *result, Error *err)
{
    if (!send_statement(connection, statement, parameters, count))
        return fail(ERROR_UNAVAILABLE, PQerrorMessage(connection), err);
    double deadline = clock_seconds() + ANSWER_SECONDS;
    bool ok = true;
    while (await_result(connection, deadline, err)) {
        PGresult *next = PQgetResult(connection);
        if (!next)
            return ok;
        if (PQresultStatus(next) == PGRES_TUPLES_OK)
            copy_rows(next, arena, result);
        else if (PQresultStatus(next) != PGRES_COMMAND_OK)
            ok = fail(classify(next), PQresultErrorMessage(next), err);
        PQclear(next);
    }
    return false;
}

/* What is acknowledged must be on the disk, and a writer that hangs must not hold up the rest. */
static bool adopt(void *connection, Error *err)
{
    Arena *arena = arena_new();
    bool ok = run(connection,
                  "SET idle_in_transaction_session_timeout = '20s';"
                  "SELECT set_config('synchronous_commit', 'on', false)"
                  " WHERE current_setting('synchronous_commit') = 'off'",
                  NULL, 0, arena, &(SqlResult){0}, err);
    arena_free(arena);
    return ok;
}

const Engine postgres_engine = {
    .connect = connect_to,
    .close = disconnect,
    .run = run,
    .is_alive = is_alive,
    .adopt = adopt,
    .begin_read = "BEGIN ISOLATION LEVEL REPEATABLE READ",
    /* Locks with two keys are apart from those with one, which name bakes. 0x6b696c6e is "kiln". */
    .begin_write =
        "BEGIN ISOLATION LEVEL READ COMMITTED; SELECT pg_advisory_xact_lock(1802071150, 0)",
    .has_version = "SELECT count(*) FROM pg_tables WHERE tablename = 'kiln_version' AND schemaname "
                   "= current_schema()",
    .get_version = "SELECT max(version) FROM kiln_version",
    .set_version = "CREATE TABLE IF NOT EXISTS kiln_version (version BIGINT NOT NULL);"
                   "INSERT INTO kiln_version VALUES (%d)",
    .try_lock = "SELECT pg_try_advisory_lock($1)",
    .unlock = "SELECT pg_advisory_unlock($1)",
};

/* PostgreSQL, through libpq's pipeline mode on a socket that never blocks. */
#include <endian.h>
#include <libpq-fe.h>
#include <poll.h>
#include <string.h>

#include "core/base/clock.h"
#include "daemon/store/engine.h"

enum { TYPE_BYTEA = 17, TYPE_BIGINT = 20, BINARY = 1 };

/* libpq takes no less than the first. */
enum { LEAST_CONNECT_SECONDS = 2, MOST_CONNECT_SECONDS = 5 };

/* libpq's buffers never shrink, so a connection that has carried more at once is not kept. */
#define LARGEST_KEPT_MESSAGE (2 * MIB)

typedef struct {
    PGconn *server;
    bool is_bloated;
} Connection;

static bool fail(ErrorCode code, const char *message, Error *err)
{
    return FAIL(err, code, "database: %.*s", (int)strcspn(message, "\n"), message);
}

static bool fail_connection(PGconn *server, Error *err)
{
    return fail(ERROR_UNAVAILABLE, PQerrorMessage(server), err);
}

static void on_notice(void *context, const char *message)
{
    (void)context, (void)message;
}

/* libpq's own message for a malformed string could quote the password. */
static bool check_conninfo(const char *conninfo, Error *err)
{
    PQconninfoOption *parsed = PQconninfoParse(conninfo, NULL);
    if (!parsed)
        return FAIL(err, ERROR_USAGE, "database: not a PostgreSQL connection string or URL");
    PQconninfoFree(parsed);
    return true;
}

static void *connect_to(const SqlTarget *target, double deadline, Error *err)
{
    if (!check_conninfo(target->location, err))
        return NULL;
    char timeout[sizeof "-2147483648"];
    double left = deadline - clock_seconds();
    snprintf(timeout, sizeof timeout, "%d",
             (int)CLAMP(left, LEAST_CONNECT_SECONDS, MOST_CONNECT_SECONDS));

    /* The connection string overrides what comes before it. */
    const char *keys[] = {"tcp_user_timeout",
                          "keepalives_idle",
                          "application_name",
                          "password",
                          "dbname",
                          "connect_timeout",
                          NULL};
    const char *values[] = {"15000",          "10",    "kilnd", target->password,
                            target->location, timeout, NULL};
    PGconn *server = memory_check(PQconnectdbParams(keys, values, 1));
    if (PQstatus(server) != CONNECTION_OK) {
        fail_connection(server, err);
        PQfinish(server);
        return NULL;
    }
    PQsetNoticeProcessor(server, on_notice, NULL);
    PQsetnonblocking(server, 1);
    PQenterPipelineMode(server);
    Connection *connection = memory_new(1, sizeof *connection);
    connection->server = server;
    return connection;
}

static void disconnect(void *self)
{
    Connection *connection = self;
    PQfinish(connection->server);
    free(connection);
}

/* An idle connection has nothing to read, unless the server has said goodbye. */
static bool is_fit(void *self)
{
    const Connection *connection = self;
    struct pollfd socket = {.fd = PQsocket(connection->server), .events = POLLIN};
    return !connection->is_bloated && PQstatus(connection->server) == CONNECTION_OK &&
           poll(&socket, 1, 0) == 0;
}

/* Also takes in what has arrived: a server that cannot write stops reading. */
static bool await_socket(PGconn *server, short events, double deadline, Error *err)
{
    enum { LONGEST_POLL_MILLISECONDS = 60000 };
    double milliseconds = 1000 * (deadline - clock_seconds());
    if (milliseconds <= 0)
        return fail(ERROR_UNAVAILABLE, "no answer in time", err);
    struct pollfd socket = {.fd = PQsocket(server), .events = events};
    poll(&socket, 1, (int)MIN(milliseconds + 1, LONGEST_POLL_MILLISECONDS));
    if (!PQconsumeInput(server))
        return fail_connection(server, err);
    return true;
}

static bool flush(PGconn *server, double deadline, Error *err)
{
    for (int unsent; (unsent = PQflush(server)) != 0;) {
        if (unsent < 0)
            return fail_connection(server, err);
        if (!await_socket(server, POLLIN | POLLOUT, deadline, err))
            return false;
    }
    return true;
}

/* Sets `size` to that of the parameters. */
static bool send_statement(PGconn *server, const SqlStatement *statement, Arena *arena,
                           size_t *size, Error *err)
{
    size_t count = statement->parameter_count;
    uint64_t *numbers = arena_alloc(arena, count, sizeof *numbers);
    Oid *types = arena_alloc(arena, count, sizeof *types);
    const char **values = arena_alloc(arena, count, sizeof *values);
    int *lengths = arena_alloc(arena, count, sizeof *lengths);
    int *formats = arena_alloc(arena, count, sizeof *formats);
    *size = 0;
    for (size_t i = 0; i < count; i++) {
        Bytes bytes = statement->parameters[i].bytes;
        numbers[i] = htobe64((uint64_t)statement->parameters[i].number);
        types[i] = bytes.data ? TYPE_BYTEA : TYPE_BIGINT;
        values[i] = bytes.data ? (const char *)bytes.data : (const char *)&numbers[i];
        lengths[i] = (int)(bytes.data ? bytes.size : sizeof *numbers);
        formats[i] = BINARY;
        *size += bytes.size;
    }
    if (!PQsendQueryParams(server, statement->text, (int)count, types, values, lengths, formats,
                           BINARY))
        return fail_connection(server, err);
    return true;
}

static bool send_all(Connection *connection, const SqlStatement *statements, size_t count,
                     double deadline, Arena *arena, Error *err)
{
    PGconn *server = connection->server;
    for (size_t i = 0; i < count; i++) {
        size_t size;
        if (!send_statement(server, &statements[i], arena, &size, err))
            return false;
        connection->is_bloated |= size > LARGEST_KEPT_MESSAGE;
        /* Content goes out as it is queued, so that libpq holds one statement's at most. */
        if (size < 64 * KIB)
            continue;
        if (!flush(server, deadline, err))
            return false;
    }
    if (!PQpipelineSync(server))
        return fail_connection(server, err);
    return flush(server, deadline, err);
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

static ErrorCode classify(const PGresult *failure)
{
    static const struct {
        const char *start; /* of the SQLSTATE */
        ErrorCode code;
    } classes[] = {
        {"53100", ERROR_FULL},
        {"23503", ERROR_BUSY},        /* what a row refers to has just been removed */
        {"40", ERROR_BUSY},           /* a deadlock */
        {"08", ERROR_UNAVAILABLE},    /* the connection */
        {"25006", ERROR_UNAVAILABLE}, /* a standby */
        {"25P03", ERROR_UNAVAILABLE}, /* idle for too long in a transaction */
        {"53", ERROR_UNAVAILABLE},    /* resources */
        {"55P03", ERROR_UNAVAILABLE}, /* a lock was not had in time */
        {"57", ERROR_UNAVAILABLE},    /* a shutdown, or a cancel */
    };
    const char *state = PQresultErrorField(failure, PG_DIAG_SQLSTATE);
    if (!state)
        return ERROR_UNAVAILABLE;
    for (size_t i = 0; i < COUNT_OF(classes); i++)
        if (strncmp(state, classes[i].start, strlen(classes[i].start)) == 0)
            return classes[i].code;
    return ERROR_SYSTEM;
}

static bool next_result(PGconn *server, double deadline, PGresult **result, Error *err)
{
    while (PQisBusy(server))
        if (!await_socket(server, POLLIN, deadline, err))
            return false;
    *result = PQgetResult(server);
    return true;
}

/* Each statement gives a result and then NULL, and the pipeline's end one result more. */
static bool receive_all(Connection *connection, const SqlStatement *statements, size_t count,
                        double deadline, Arena *arena, Error *err)
{
    for (size_t done = 0; done <= count;) {
        PGresult *result;
        if (!next_result(connection->server, deadline, &result, err))
            return false;
        if (!result) {
            done++;
            continue;
        }
        ExecStatusType status = PQresultStatus(result);
        connection->is_bloated |= PQresultMemorySize(result) > LARGEST_KEPT_MESSAGE;
        if (status == PGRES_TUPLES_OK && done < count)
            copy_rows(result, arena, statements[done].result);
        else if (status == PGRES_FATAL_ERROR)
            fail(classify(result), PQresultErrorMessage(result), err);
        PQclear(result);
        if (status == PGRES_PIPELINE_SYNC || err->code == ERROR_UNAVAILABLE)
            return !err->code;
    }
    return fail_connection(connection->server, err);
}

static bool run(void *connection, const SqlStatement *statements, size_t count, double deadline,
                Arena *arena, Error *err)
{
    if (!send_all(connection, statements, count, deadline, arena, err))
        return false;
    return receive_all(connection, statements, count, deadline, arena, err);
}

/*
 * What is acknowledged must be on the disk. A node that hangs must not keep its locks, and a
 * statement that its node has given up on must not wait for one for ever.
 */
static bool adopt(void *connection, double deadline, Error *err)
{
    SqlResult ignored;
    SqlStatement settings[] = {
        {"SET idle_in_transaction_session_timeout = '20s'", .result = &ignored},
        {"SET lock_timeout = '30s'", .result = &ignored},
        {"SELECT set_config('synchronous_commit', 'on', false)"
         " WHERE current_setting('synchronous_commit') = 'off'",
         .result = &ignored},
    };
    Arena *arena = arena_new();
    bool ok = run(connection, settings, COUNT_OF(settings), deadline, arena, err);
    arena_free(arena);
    return ok;
}

const Engine postgres_engine = {
    .connect = connect_to,
    .close = disconnect,
    .run = run,
    .is_fit = is_fit,
    .adopt = adopt,
    .contains = "position(CAST(%2$s AS BYTEA) IN %1$s) > 0",
    .begin_read = "BEGIN ISOLATION LEVEL REPEATABLE READ",
    .begin_write = "BEGIN ISOLATION LEVEL READ COMMITTED",
    .has_version = "SELECT count(*) FROM pg_tables"
                   " WHERE tablename = 'kiln_version' AND schemaname = current_schema()",
    .get_version = "SELECT max(version) FROM kiln_version",
    .prepare_version = "CREATE TABLE IF NOT EXISTS kiln_version (version BIGINT NOT NULL)",
    .set_version = "INSERT INTO kiln_version VALUES (%d)",
    .lock_rows = " FOR UPDATE",
    .lock_free_rows = " FOR UPDATE SKIP LOCKED",
    /* Locks with two keys are apart from those with one, which name bakes. 0x6b696c6e is "kiln". */
    .take_turn = "SELECT pg_advisory_xact_lock(1802071150, CAST($1 AS INTEGER))",
    .try_turn = "SELECT pg_try_advisory_xact_lock(1802071150, CAST($1 AS INTEGER))",
    .lock = "SELECT pg_try_advisory_lock(column1) FROM (VALUES $1) AS names",
    .release = "SELECT pg_advisory_unlock(column1) FROM (VALUES $1) AS names",
    .is_unlocked = "SELECT pg_try_advisory_xact_lock_shared($1)",
};

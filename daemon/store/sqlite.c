#include <errno.h>
#include <sqlite3.h>
#include <string.h>

#include "daemon/store/engine.h"

enum { BUSY_MILLISECONDS = 10000, KEPT_STATEMENTS = 48 };

typedef struct {
    sqlite3 *db;
    sqlite3_stmt *kept[KEPT_STATEMENTS];
    size_t kept_count;
} Connection;

static bool fail(sqlite3 *db, Error *err)
{
    int code = sqlite3_extended_errcode(db);
    int cause = sqlite3_system_errno(db);
    /* A failed write inside COMMIT leaves no errno behind; a quota or a size limit looks so. */
    if (code == SQLITE_FULL || code == SQLITE_IOERR_WRITE || code == SQLITE_IOERR_SHMSIZE ||
        ((code & 0xff) == SQLITE_IOERR && (cause == ENOSPC || cause == EDQUOT)))
        return FAIL(err, ERROR_FULL, "the store cannot be written: is its disk full? (%s)",
                    sqlite3_errmsg(db));
    return FAIL(err, (code & 0xff) == SQLITE_BUSY ? ERROR_UNAVAILABLE : ERROR_SYSTEM, "store: %s",
                sqlite3_errmsg(db));
}

static void disconnect(void *self)
{
    Connection *connection = self;
    for (size_t i = 0; i < connection->kept_count; i++)
        sqlite3_finalize(connection->kept[i]);
    sqlite3_close(connection->db);
    free(connection);
}

static void *connect_to(const char *path, Error *err)
{
    Connection *connection = memory_new(1, sizeof *connection);
    int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX;
    if (sqlite3_open_v2(path, &connection->db, flags, NULL) != SQLITE_OK) {
        fail(memory_check(connection->db), err);
        disconnect(connection);
        return NULL;
    }
    sqlite3_busy_timeout(connection->db, BUSY_MILLISECONDS);
    sqlite3_db_config(connection->db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    return connection;
}

static bool adopt(void *self, Error *err)
{
    Connection *connection = self;
    sqlite3_db_config(connection->db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, NULL);
    const char *settings = "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;"
                           "PRAGMA foreign_keys = ON; PRAGMA journal_size_limit = 67108864;"
                           "PRAGMA secure_delete = FAST";
    return sqlite3_exec(connection->db, settings, NULL, NULL, NULL) == SQLITE_OK ||
           fail(connection->db, err);
}

static sqlite3_stmt *prepare(Connection *connection, const char *text)
{
    for (size_t i = 0; i < connection->kept_count; i++)
        if (strcmp(sqlite3_sql(connection->kept[i]), text) == 0)
            return connection->kept[i];
    sqlite3_stmt *statement;
    if (sqlite3_prepare_v2(connection->db, text, -1, &statement, NULL) != SQLITE_OK)
        return NULL;
    if (connection->kept_count == KEPT_STATEMENTS)
        sqlite3_finalize(connection->kept[--connection->kept_count]);
    return connection->kept[connection->kept_count++] = statement;
}

/* SQLite takes $2 for a name, and numbers parameters as it meets them. */
static int bind_all(sqlite3_stmt *statement, const SqlValue *parameters, size_t count)
{
    int status = SQLITE_OK;
    for (size_t i = 0; status == SQLITE_OK && i < count; i++) {
        const SqlValue *value = &parameters[i];
        int at = sqlite3_bind_parameter_index(statement, (char[]){'$', (char)('1' + i), '\0'});
        status = value->bytes.data ? sqlite3_bind_blob64(statement, at, value->bytes.data,
                                                         value->bytes.size, SQLITE_STATIC)
                                   : sqlite3_bind_int64(statement, at, value->number);
    }
    return status;
}

static void add_row(sqlite3_stmt *statement, Arena *arena, SqlResult *result)
{
    result->columns = (size_t)sqlite3_column_count(statement);
    size_t count = result->rows++ * result->columns;
    for (int column = 0; column < (int)result->columns; column++) {
        SqlValue *cell = ARENA_APPEND(arena, result->cells, count);
        if (sqlite3_column_type(statement, column) == SQLITE_INTEGER) {
            cell->number = sqlite3_column_int64(statement, column);
        } else {
            Bytes bytes = {.data = sqlite3_column_blob(statement, column)};
            /* NULL is an empty value, unless memory ran out. */
            if (sqlite3_errcode(sqlite3_db_handle(statement)) == SQLITE_NOMEM)
                bytes.data = memory_check((void *)bytes.data);
            bytes.size = (size_t)sqlite3_column_bytes(statement, column);
            cell->bytes = (Bytes){(const uint8_t *)arena_copy(arena, bytes), bytes.size};
        }
    }
}

static bool run(void *self, const char *text, const SqlValue *parameters, size_t count,
                Arena *arena, SqlResult *result, Error *err)
{
    Connection *connection = self;
    sqlite3_stmt *statement = prepare(connection, text);
    if (!statement)
        return fail(connection->db, err);
    int status = bind_all(statement, parameters, count);
    if (status == SQLITE_OK)
        while ((status = sqlite3_step(statement)) == SQLITE_ROW)
            add_row(statement, arena, result);
    bool ok = status == SQLITE_DONE || fail(connection->db, err);
    sqlite3_reset(statement);
    sqlite3_clear_bindings(statement);
    return ok;
}

const Engine sqlite_engine = {
    .connect = connect_to,
    .close = disconnect,
    .run = run,
    .adopt = adopt,
    .begin_read = "BEGIN",
    .begin_write = "BEGIN IMMEDIATE",
    .get_version = "PRAGMA user_version",
    .set_version = "PRAGMA user_version = %d",
};

#include <errno.h>
#include <libgen.h>
#include <sqlite3.h>
#include <string.h>
#include <unistd.h>

#include "core/base/clock.h"
#include "core/base/file_permission.h"
#include "daemon/store/engine.h"

enum { LONGEST_WAIT_MILLISECONDS = 10000, SCRUB_WAIT_MILLISECONDS = 20, KEPT_STATEMENTS = 128 };

typedef struct {
    sqlite3 *db;
    sqlite3_stmt *kept[KEPT_STATEMENTS];
    size_t kept_count, next_to_replace;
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
    if (code == SQLITE_CONSTRAINT_FOREIGNKEY)
        return FAIL(err, ERROR_BUSY, "store: %s", sqlite3_errmsg(db));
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

/* Only another process can make a connection wait: this one's writers queue before they begin. */
static void wait_until(Connection *connection, double deadline)
{
    double milliseconds = 1000 * (deadline - clock_seconds());
    sqlite3_busy_timeout(connection->db, (int)CLAMP(milliseconds, 0, LONGEST_WAIT_MILLISECONDS));
}

/* SQLite names no cause, and opens a file that it may not write as if it were meant to be so. */
static bool check_permissions(const SqlTarget *target, Error *err)
{
    static const char *const suffixes[] = {"", "-wal", "-shm"};
    int writing = target->read_only ? 0 : W_OK;
    Arena *arena = arena_new();
    const char *folder = dirname(arena_string(arena, target->location));
    bool ok = file_permission_check(folder, X_OK | writing, err);
    for (size_t i = 0; ok && i < COUNT_OF(suffixes); i++) {
        const char *file = arena_printf(arena, "%s%s", target->location, suffixes[i]);
        ok = file_permission_check(file, R_OK | writing, err);
    }
    arena_free(arena);
    return ok;
}

static void *connect_to(const SqlTarget *target, double deadline, Error *err)
{
    (void)deadline;
    if (!check_permissions(target, err))
        return NULL;
    Connection *connection = memory_new(1, sizeof *connection);
    int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX;
    if (!target->read_only)
        flags |= SQLITE_OPEN_CREATE;
    if (sqlite3_open_v2(target->location, &connection->db, flags, NULL) != SQLITE_OK) {
        fail(memory_check(connection->db), err);
        disconnect(connection);
        return NULL;
    }
    sqlite3_db_config(connection->db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    return connection;
}

/* Residents' textures must not linger in free pages, so what is deleted is overwritten. */
static bool adopt(void *self, double deadline, Error *err)
{
    Connection *connection = self;
    wait_until(connection, deadline);
    sqlite3_db_config(connection->db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 0, NULL);
    const char *settings = "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL;"
                           "PRAGMA foreign_keys = ON; PRAGMA journal_size_limit = 67108864;"
                           "PRAGMA secure_delete = ON; PRAGMA wal_autocheckpoint = 8000";
    if (sqlite3_exec(connection->db, settings, NULL, NULL, NULL) != SQLITE_OK)
        return fail(connection->db, err);
    return true;
}

static bool scrub(void *self)
{
    Connection *connection = self;
    sqlite3_busy_timeout(connection->db, SCRUB_WAIT_MILLISECONDS);
    return sqlite3_wal_checkpoint_v2(connection->db, NULL, SQLITE_CHECKPOINT_TRUNCATE, NULL,
                                     NULL) == SQLITE_OK;
}

static void keep(Connection *connection, sqlite3_stmt *statement)
{
    size_t place = connection->next_to_replace++ % KEPT_STATEMENTS;
    sqlite3_finalize(connection->kept[place]);
    connection->kept[place] = statement;
    connection->kept_count = MAX(connection->kept_count, place + 1);
}

/* SQLite takes $2 for a name. Its parameter number 2 is ?2. */
static sqlite3_stmt *prepare(Connection *connection, Arena *arena, const char *portable)
{
    char *text = arena_string(arena, portable);
    for (char *mark = text; (mark = strchr(mark, '$'));)
        *mark = '?';
    for (size_t i = 0; i < connection->kept_count; i++)
        if (strcmp(sqlite3_sql(connection->kept[i]), text) == 0)
            return connection->kept[i];
    sqlite3_stmt *statement;
    if (sqlite3_prepare_v2(connection->db, text, -1, &statement, NULL) != SQLITE_OK)
        return NULL;
    keep(connection, statement);
    return statement;
}

static int bind_all(sqlite3_stmt *statement, const SqlValue *parameters, size_t count)
{
    int status = SQLITE_OK;
    for (int i = 0; status == SQLITE_OK && i < (int)count; i++) {
        Bytes bytes = parameters[i].bytes;
        if (bytes.data)
            status = sqlite3_bind_blob64(statement, i + 1, bytes.data, bytes.size, SQLITE_STATIC);
        else
            status = sqlite3_bind_int64(statement, i + 1, parameters[i].number);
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

static bool run_one(Connection *connection, const SqlStatement *wanted, Arena *arena, Error *err)
{
    sqlite3_stmt *statement = prepare(connection, arena, wanted->text);
    if (!statement)
        return fail(connection->db, err);
    int status = bind_all(statement, wanted->parameters, wanted->parameter_count);
    if (status == SQLITE_OK)
        while ((status = sqlite3_step(statement)) == SQLITE_ROW)
            add_row(statement, arena, wanted->result);
    if (status != SQLITE_DONE)
        fail(connection->db, err);
    sqlite3_reset(statement);
    sqlite3_clear_bindings(statement);
    return status == SQLITE_DONE;
}

static bool run(void *connection, const SqlStatement *statements, size_t count, double deadline,
                Arena *arena, Error *err)
{
    wait_until(connection, deadline);
    for (size_t i = 0; i < count; i++)
        if (!run_one(connection, &statements[i], arena, err))
            return false;
    return true;
}

const Engine sqlite_engine = {
    .connect = connect_to,
    .close = disconnect,
    .run = run,
    .adopt = adopt,
    .scrub = scrub,
    .checkpoint = "PRAGMA wal_checkpoint(PASSIVE)",
    .has_one_writer = true,
    .contains = "instr(%1$s, %2$s) > 0",
    .begin_read = "BEGIN",
    .begin_write = "BEGIN IMMEDIATE",
    .get_version = "PRAGMA user_version",
    .set_version = "PRAGMA user_version = %d",
    .lock_rows = "",
    .lock_free_rows = "",
};

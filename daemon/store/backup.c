#include "daemon/store/backup.h"

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "core/base/file.h"
#include "core/base/file_permission.h"
#include "daemon/store/schema.h"

/* These tables are in every version. A deleted agent has no document. */
static bool take_stock(BackupSource *source, Error *err)
{
    const char *agents = "SELECT count(*) FROM agents WHERE length(document) > 0";
    const char *is_used = "SELECT EXISTS (SELECT 1 FROM agents) OR EXISTS (SELECT 1 FROM blobs)"
                          " OR EXISTS (SELECT 1 FROM bakes)";
    Sql sql = store_begin((StoreAccess){source->store, POOL_REQUESTS}, SQL_READ);
    source->agent_count = (size_t)sql_number(sql_run(&sql, agents, NULL, 0));
    source->is_unused = !sql_number(sql_run(&sql, is_used, NULL, 0));
    return sql_end(&sql, err);
}

bool backup_open(Arena *arena, const char *path, BackupSource *source, Error *err)
{
    if (file_is_folder(path))
        path = arena_printf(arena, "%s/" STORE_FILE_NAME, path);
    if (!file_permission_check(path, F_OK, err))
        return false;
    if (!file_exists(path))
        return FAIL(err, ERROR_SYSTEM, "there is no store at %s", path);
    SqlTarget target = {path, .read_only = true};
    *source = (BackupSource){store_open(arena, &sqlite_engine, target, 0, err), path};
    if (!source->store)
        return false;
    return take_stock(source, err);
}

static bool sync_path(const char *path, Error *err)
{
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0)
        return FAIL_ERRNO(err, path);
    bool synced = fsync(fd) == 0;
    if (!synced)
        error_from_errno(err, path);
    close(fd);
    return synced;
}

static bool write_and_rename(Store *store, const char *partial, const char *target, Error *err)
{
    Sql sql = store_begin((StoreAccess){store, POOL_REQUESTS}, SQL_SINGLE);
    SQL(&sql, "VACUUM INTO CAST($1 AS TEXT)", SQL_BYTES(bytes_of_string(partial)));
    if (!sql_end(&sql, err))
        return FAIL_IN(err, "%s", target);
    if (!sync_path(partial, err))
        return false;
    if (rename(partial, target) != 0)
        return FAIL_ERRNO(err, target);
    return true;
}

bool backup_to_file(Arena *arena, const BackupSource *source, const char *target, Error *err)
{
    if (file_exists(target))
        return FAIL(err, ERROR_SYSTEM, "%s exists already, and was left as it is", target);
    const char *partial = arena_printf(arena, "%s.%ld.part", target, (long)getpid());
    unlink(partial);
    if (!write_and_rename(source->store, partial, target, err)) {
        unlink(partial);
        unlink(arena_printf(arena, "%s-journal", partial));
        return false;
    }
    int folder_length = (int)(file_base_name(target) - target);
    return sync_path(arena_printf(arena, "%.*s.", folder_length, target), err);
}

bool backup_to_database(Arena *arena, const BackupSource *source, SqlTarget target, size_t *bytes,
                        Error *err)
{
    Store *to = store_open(arena, &postgres_engine, target, 0, err);
    if (!to)
        return false;
    Sql reading = store_begin((StoreAccess){source->store, POOL_REQUESTS}, SQL_READ);
    Sql writing = store_begin((StoreAccess){to, POOL_REQUESTS}, SQL_WRITE);
    schema_copy(&reading, &writing);
    *bytes = store_read_size(&writing);
    sql_end(&reading, &writing.err);
    return sql_end(&writing, err);
}

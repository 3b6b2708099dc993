#include "daemon/store/backup.h"

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

#include "core/base/file.h"
#include "daemon/store/schema.h"
#include "daemon/store/store.h"

static Store *open_source(Arena *arena, const char *path, Error *err)
{
    if (file_is_folder(path))
        path = arena_printf(arena, "%s/" STORE_FILE_NAME, path);
    if (!file_exists(path)) {
        error_set(err, ERROR_SYSTEM, "there is no store at %s", path);
        return NULL;
    }
    return store_open(arena, &sqlite_engine, (SqlTarget){path, .read_only = true}, 0, err);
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

bool backup_to_file(Arena *arena, const char *source, const char *target, Error *err)
{
    Store *store = open_source(arena, source, err);
    if (!store)
        return false;
    if (file_exists(target))
        return FAIL(err, ERROR_SYSTEM, "%s exists already, and was left as it is", target);
    const char *partial = arena_printf(arena, "%s.%ld.part", target, (long)getpid());
    unlink(partial);
    if (!write_and_rename(store, partial, target, err)) {
        unlink(partial);
        unlink(arena_printf(arena, "%s-journal", partial));
        return false;
    }
    int folder_length = (int)(file_base_name(target) - target);
    return sync_path(arena_printf(arena, "%.*s.", folder_length, target), err);
}

bool backup_to_database(Arena *arena, const char *source, SqlTarget target, size_t *bytes,
                        Error *err)
{
    Store *from = open_source(arena, source, err);
    if (!from)
        return false;
    Store *to = store_open(arena, &postgres_engine, target, 0, err);
    if (!to)
        return false;
    Sql reading = store_begin((StoreAccess){from, POOL_REQUESTS}, SQL_READ);
    Sql writing = store_begin((StoreAccess){to, POOL_REQUESTS}, SQL_WRITE);
    schema_copy(&reading, &writing);
    *bytes = store_read_size(&writing);
    sql_end(&reading, &writing.err);
    return sql_end(&writing, err);
}

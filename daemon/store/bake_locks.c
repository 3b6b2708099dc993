#include "daemon/store/bake_locks.h"

#include "daemon/store/bake_table.h"

static SqlParameter name_of(Uuid id)
{
    uint64_t name = 0;
    for (size_t i = 0; i < sizeof name; i++)
        name = name << 8 | id.bytes[i];
    return SQL_NUMBER(name);
}

static SqlList names_of(Arena *arena, const Uuid *ids, size_t count)
{
    SqlList names = {.width = 1};
    for (size_t i = 0; i < count; i++)
        SQL_ADD(arena, &names, name_of(ids[i]));
    return names;
}

bool bake_locks_take(StoreAccess access, Arena *arena, const Uuid *ids, size_t count, bool *granted,
                     StoredBlob *found, Error *err)
{
    access.pool = POOL_LOCKS;
    Sql sql = store_begin(access, SQL_SINGLE);
    SqlList names = names_of(sql.arena, ids, count);
    const SqlResult *answers = NULL;
    if (sql.engine->lock)
        answers = SQL_QUEUE(&sql, sql.engine->lock, SQL_LIST(names));
    const SqlResult *rows = bake_table_queue_find(&sql, ids, count);
    sql_flush(&sql);
    for (size_t i = 0; i < count; i++) {
        granted[i] = !answers || (i < answers->rows && sql_row(*answers, i)->number);
        found[i] = bake_table_found(arena, rows, ids[i]);
    }
    return sql_end(&sql, err);
}

void bake_locks_release(Store *store, Uuid id)
{
    if (!database_engine(store->database)->release)
        return;
    pthread_mutex_lock(&store->lock);
    buffer_add(&store->releases, &id, sizeof id);
    pthread_cond_signal(&store->noted);
    pthread_mutex_unlock(&store->lock);
}

/* Once there is a connection this fails only with it, and it takes its locks along. */
bool bake_locks_send_releases(StoreAccess access)
{
    Store *store = access.store;
    access.pool = POOL_LOCKS;
    Sql sql = store_begin(access, SQL_SINGLE);
    if (sql.connection) {
        pthread_mutex_lock(&store->lock);
        const Uuid *ids = (const Uuid *)store->releases.data;
        SqlList names = names_of(sql.arena, ids, store->releases.size / sizeof *ids);
        store->releases.size = 0;
        pthread_mutex_unlock(&store->lock);
        SQL_QUEUE(&sql, sql.engine->release, SQL_LIST(names));
    }
    Error ignored = {0};
    bool ok = sql_end(&sql, &ignored);
    error_clear(&ignored);
    return ok;
}

bool bake_locks_look(StoreAccess access, Arena *arena, Uuid id, bool *locked, StoredBlob *found,
                     Error *err)
{
    Sql sql = store_begin(access, SQL_SINGLE);
    const SqlResult *is_free = NULL;
    if (sql.engine->is_unlocked)
        is_free = SQL_QUEUE(&sql, sql.engine->is_unlocked, name_of(id));
    const SqlResult *rows = bake_table_queue_find(&sql, &id, 1);
    sql_flush(&sql);
    *locked = is_free && !sql_number(*is_free);
    *found = bake_table_found(arena, rows, id);
    return sql_end(&sql, err);
}

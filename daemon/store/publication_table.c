#include "daemon/store/publication_table.h"

#include <string.h>

#include "core/base/clock.h"

static SqlParameter from_now(double seconds)
{
    return SQL_NUMBER(clock_timestamp() + (int64_t)(seconds * (double)CLOCK_SECOND));
}

static SqlList keys_of(Arena *arena, const Uuid *ids, size_t count)
{
    SqlList keys = {0};
    for (size_t i = 0; i < count; i++)
        SQL_ADD(arena, &keys, SQL_KEY(ids[i]));
    return keys;
}

void publication_table_queue(Sql *sql, Uuid id, bool is_agent)
{
    SQL_QUEUE(sql,
              "INSERT INTO to_publish VALUES ($1, $2, 1, 0, $3, 0) ON CONFLICT (id) DO UPDATE SET"
              " revision = to_publish.revision + 1, attempts = 0, due = excluded.due",
              SQL_KEY(id), SQL_NUMBER(is_agent), from_now(0));
}

static bool try_to_queue(StoreAccess access, void *context, Error *err)
{
    const SqlList *ids = context;
    Sql sql = store_begin(access, SQL_WRITE);
    SqlResult published = SQL(&sql, "SELECT id FROM published WHERE id IN ($1)", SQL_LIST(*ids));
    for (size_t i = 0; i < ids->count; i++)
        if (!sql_find(published, ids->values[i].bytes))
            publication_table_queue(&sql, sql_uuid(ids->values[i]), false);
    return sql_end(&sql, err);
}

bool publication_table_queue_bakes(StoreAccess access, const Uuid *ids, size_t count, Error *err)
{
    Arena *arena = arena_new();
    SqlList keys = keys_of(arena, ids, count);
    bool ok = store_persist(access, try_to_queue, &keys, err);
    arena_free(arena);
    return ok;
}

bool publication_table_take(StoreAccess access, double seconds, Publication *publication,
                            bool *found, Error *err)
{
    Sql sql = store_begin(access, SQL_WRITE);
    const char *statement =
        arena_printf(sql.arena,
                     "UPDATE to_publish SET taken_until = $2 WHERE id = (SELECT id FROM to_publish"
                     " WHERE due <= $1 AND taken_until <= $1 ORDER BY due LIMIT 1%s)"
                     " RETURNING id, is_agent, revision, attempts",
                     sql.engine->lock_free_rows);
    SqlResult row = SQL(&sql, statement, from_now(0), from_now(seconds));
    *found = row.rows > 0;
    if (*found)
        *publication = (Publication){sql_uuid(row.cells[0]), row.cells[1].number,
                                     row.cells[2].number, (int)row.cells[3].number};
    return sql_end(&sql, err);
}

static bool give_back(Sql *sql, Uuid id, Error *err)
{
    SQL_QUEUE(sql, "UPDATE to_publish SET taken_until = 0 WHERE id = $1", SQL_KEY(id));
    return sql_end(sql, err);
}

bool publication_table_finish(StoreAccess access, const Publication *publication, Error *err)
{
    Sql sql = store_begin(access, SQL_WRITE);
    SQL_QUEUE(&sql, "DELETE FROM to_publish WHERE id = $1 AND revision = $2",
              SQL_KEY(publication->id), SQL_NUMBER(publication->revision));
    return give_back(&sql, publication->id, err);
}

bool publication_table_postpone(StoreAccess access, const Publication *publication, double seconds,
                                Error *err)
{
    Sql sql = store_begin(access, SQL_WRITE);
    SQL_QUEUE(&sql,
              "UPDATE to_publish SET due = $3, attempts = attempts + 1"
              " WHERE id = $1 AND revision = $2",
              SQL_KEY(publication->id), SQL_NUMBER(publication->revision), from_now(seconds));
    return give_back(&sql, publication->id, err);
}

bool publication_table_count(StoreAccess access, const Uuid *ids, size_t count, size_t *queued,
                             Error *err)
{
    Sql sql = store_begin(access, SQL_SINGLE);
    SqlList keys = keys_of(sql.arena, ids, count);
    SqlResult result =
        ids ? SQL(&sql, "SELECT count(*) FROM to_publish WHERE id IN ($1)", SQL_LIST(keys))
            : sql_run(&sql, "SELECT count(*) FROM to_publish", NULL, 0);
    *queued = (size_t)sql_number(result);
    return sql_end(&sql, err);
}

bool publication_table_put_bake(StoreAccess access, Uuid id, Digest digest, Error *err)
{
    Sql sql = store_begin(access, SQL_WRITE);
    SQL_QUEUE(&sql, "INSERT INTO published VALUES ($1, $2) ON CONFLICT DO NOTHING", SQL_KEY(id),
              SQL_KEY(digest));
    return sql_end(&sql, err);
}

bool publication_table_find_bake(StoreAccess access, Uuid id, bool *found, Digest *digest,
                                 Error *err)
{
    Sql sql = store_begin(access, SQL_SINGLE);
    SqlResult row = SQL(&sql, "SELECT digest FROM published WHERE id = $1", SQL_KEY(id));
    *found = row.rows > 0 && row.cells->bytes.size == sizeof *digest;
    if (*found)
        memcpy(digest, row.cells->bytes.data, sizeof *digest);
    return sql_end(&sql, err);
}

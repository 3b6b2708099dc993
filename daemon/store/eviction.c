#include "daemon/store/eviction.h"

#include "core/base/clock.h"
#include "daemon/store/bake_table.h"
#include "daemon/store/portrait_table.h"
#include "daemon/store/schema.h"
#include "daemon/store/texture_table.h"

enum { ROWS_AT_ONCE = 128, BAKES_AT_ONCE = 32, MOST_SIZE_ROWS = 64 };
#define BYTES_AT_ONCE (2 * MIB)

/* Far longer than any request's deadline. */
#define TOMBSTONE_LIFE (3 * 24 * 3600 * CLOCK_SECOND)

/* Partial indexes serve only queries that spell their conditions out. */
#define UNSETTLED "formerly_worn WHERE settled = 0"
#define UNLEASED_ORPHANS "bakes WHERE held < 0 AND kept_until < $1"
#define OLD_TOMBSTONES "agents WHERE written_by = 2 AND deleted < $1"

/* For an EXISTS among a query's columns, PostgreSQL may hash the whole table. */
#define IS_IN(table) "coalesce((SELECT 1 FROM " table " WHERE bake = bakes.id LIMIT 1), 0)"

static SqlList take_marks(Store *store, Arena *arena, size_t *slot)
{
    SqlList ids = {0};
    pthread_mutex_lock(&store->lock);
    for (; *slot < STORE_MARK_SLOTS && ids.count < ROWS_AT_ONCE; ++*slot) {
        if (!uuid_is_null(store->marks[*slot]))
            SQL_ADD(arena, &ids, SQL_KEY(store->marks[*slot]));
        store->marks[*slot] = (Uuid){0};
    }
    pthread_mutex_unlock(&store->lock);
    return ids;
}

static bool write_marks(StoreAccess access, SqlList ids, Error *err)
{
    Sql sql = store_begin(access, SQL_WRITE);
    const char *statement = arena_printf(
        sql.arena,
        "UPDATE bakes SET used = $2 WHERE id IN (SELECT id FROM bakes WHERE id IN ($1)%s)",
        sql.engine->lock_free_rows);
    SQL_QUEUE(&sql, statement, SQL_LIST(ids), SQL_NUMBER(clock_timestamp()));
    return sql_end(&sql, err);
}

bool eviction_write_marks(StoreAccess access, Error *err)
{
    Arena *arena = arena_new();
    bool ok = true;
    for (size_t slot = 0; ok && slot < STORE_MARK_SLOTS;) {
        SqlList ids = take_marks(access.store, arena, &slot);
        if (ids.count > 0)
            ok = write_marks(access, ids, err);
    }
    arena_free(arena);
    return ok;
}

bool eviction_look(StoreAccess access, size_t budget, EvictionNeeds *needs, Error *err)
{
    int64_t now = clock_timestamp();
    Sql sql = store_begin(access, SQL_SINGLE);
    const SqlResult *chores[] = {
        sql_queue(&sql, "SELECT EXISTS (SELECT 1 FROM " UNSETTLED ")", NULL, 0),
        SQL_QUEUE(&sql, "SELECT EXISTS (SELECT 1 FROM " UNLEASED_ORPHANS ")", SQL_NUMBER(now)),
        SQL_QUEUE(&sql, "SELECT EXISTS (SELECT 1 FROM " OLD_TOMBSTONES ")",
                  SQL_NUMBER(now - TOMBSTONE_LIFE)),
        texture_table_queue_has_unused(&sql),
        SQL_QUEUE(&sql, "SELECT count(*) > $1 FROM totals", SQL_NUMBER(MOST_SIZE_ROWS)),
    };
    *needs = (EvictionNeeds){.over_budget = store_read_size(&sql) > budget};
    for (size_t i = 0; i < COUNT_OF(chores); i++)
        needs->has_chores |= sql_number(*chores[i]) != 0;
    return sql_end(&sql, err);
}

/* Returns the store's size. */
static size_t fold_size(Sql *sql)
{
    int64_t size = sql_sum(sql_run(sql, "DELETE FROM totals RETURNING amount", NULL, 0));
    SQL_QUEUE(sql, "INSERT INTO totals VALUES ($1)", SQL_NUMBER(size));
    return (size_t)size;
}

/* A bake that has been taken off becomes a candidate, and its grace period starts. */
static bool settle(Sql *sql)
{
    const char *statement =
        arena_printf(sql->arena,
                     "UPDATE formerly_worn SET settled = 1 WHERE (agent, bake) IN"
                     " (SELECT agent, bake FROM " UNSETTLED " LIMIT $1%s) RETURNING bake",
                     sql->engine->lock_free_rows);
    SqlList ids = sql_first_column(sql->arena, SQL(sql, statement, SQL_NUMBER(ROWS_AT_ONCE)));
    if (ids.count > 0)
        SQL_QUEUE(sql, "UPDATE bakes SET held = $2, used = $3 WHERE id IN ($1)", SQL_LIST(ids),
                  SQL_NUMBER(HELD_BY_NOBODY), SQL_NUMBER(clock_timestamp()));
    return ids.count > 0;
}

static bool forget_tombstones(Sql *sql)
{
    SqlResult forgotten =
        SQL(sql,
            "DELETE FROM " OLD_TOMBSTONES " AND id IN (SELECT id FROM " OLD_TOMBSTONES " LIMIT $2)"
            " RETURNING 1",
            SQL_NUMBER(clock_timestamp() - TOMBSTONE_LIFE), SQL_NUMBER(ROWS_AT_ONCE));
    return forgotten.rows > 0;
}

/* Those that a deleted agent left behind under a lease, unless somebody has worn them since. */
static void remove_orphans(Sql *sql, EvictionStep *step)
{
    const char *query = arena_printf(sql->arena,
                                     "SELECT id, " IS_IN("worn") " + " IS_IN(
                                         "formerly_worn") " FROM " UNLEASED_ORPHANS " LIMIT 4%s",
                                     sql->engine->lock_free_rows);
    SqlResult orphans = SQL(sql, query, SQL_NUMBER(clock_timestamp()));
    if (orphans.rows == 0)
        return;
    SqlList adopted = {0};
    SqlList going = {0};
    for (size_t i = 0; i < orphans.rows; i++) {
        const SqlValue *row = sql_row(orphans, i);
        SQL_ADD(sql->arena, row[1].number ? &adopted : &going, {row[0]});
    }
    SQL_QUEUE(sql, "UPDATE bakes SET held = $2 WHERE id IN ($1)", SQL_LIST(adopted),
              SQL_NUMBER(HELD_BY_NOBODY));
    SQL_QUEUE(sql, "DELETE FROM published WHERE id IN ($1)", SQL_LIST(going));
    bake_table_remove(sql, going);
    step->removed += going.count;
    step->needs_scrubbing = true;
    step->progressed = true;
}

/* Each comes with whether it is worn, and with the size of the content that only it needs. */
static SqlResult find_candidates(Sql *sql, int64_t grace)
{
    const char *query = arena_printf(
        sql->arena,
        "SELECT id, " IS_IN("worn") ", (SELECT CAST(coalesce(sum(size), 0) AS BIGINT)"
                                    " FROM needs JOIN blobs USING (digest) WHERE bake = bakes.id "
                                    "AND NOT EXISTS (SELECT 1"
                                    " FROM needs AS other WHERE other.digest = needs.digest AND "
                                    "other.bake <> needs.bake))"
                                    " FROM bakes WHERE held = 0 AND used < $1 AND kept_until < $2"
                                    " AND NOT EXISTS (SELECT 1 FROM " UNSETTLED
                                    " AND bake = bakes.id)"
                                    " ORDER BY used LIMIT $3%s",
        sql->engine->lock_free_rows);
    int64_t now = clock_timestamp();
    return SQL(sql, query, SQL_NUMBER(now - grace), SQL_NUMBER(now), SQL_NUMBER(BAKES_AT_ONCE));
}

/* A candidate that proves to be worn is set aside, so that it is not looked at every time. */
static void evict(Sql *sql, int64_t grace, size_t excess, EvictionStep *step)
{
    SqlResult candidates = find_candidates(sql, grace);
    if (candidates.rows == 0) {
        step->progressed |= portrait_table_evict(sql, clock_timestamp() - grace);
        return;
    }
    SqlList worn = {0};
    SqlList going = {0};
    size_t freed = 0;
    for (size_t i = 0; i < candidates.rows && freed < MIN(excess, BYTES_AT_ONCE); i++) {
        const SqlValue *row = sql_row(candidates, i);
        SQL_ADD(sql->arena, row[1].number ? &worn : &going, {row[0]});
        freed += row[1].number ? 0 : (size_t)row[2].number;
    }
    SQL_QUEUE(sql, "UPDATE bakes SET held = $2 WHERE id IN ($1)", SQL_LIST(worn),
              SQL_NUMBER(HELD_AS_WORN));
    bake_table_remove(sql, going);
    step->removed += going.count;
    step->progressed = true;
}

static bool has_turn(Sql *sql)
{
    const char *try_turn = sql->engine->try_turn;
    return !try_turn || sql_number(SQL(sql, try_turn, SQL_NUMBER(TURN_TO_REMOVE)));
}

bool eviction_step(StoreAccess access, size_t budget, EvictionStep *step, Error *err)
{
    *step = (EvictionStep){0};
    Sql sql = store_begin(access, SQL_WRITE);
    if (has_turn(&sql)) {
        step->progressed |= settle(&sql);
        step->progressed |= forget_tombstones(&sql);
        step->progressed |= texture_table_forget_unused(&sql, ROWS_AT_ONCE);
        remove_orphans(&sql, step);
        size_t size = fold_size(&sql);
        if (size > budget)
            evict(&sql, access.store->grace, size - budget, step);
    }
    return sql_end(&sql, err);
}

/* One statement sees one state of the store, in which content and count were committed together. */
#define DRIFT "CAST(" SCHEMA_TRUE_SIZE " - (SELECT coalesce(sum(amount), 0) FROM totals) AS BIGINT)"

bool eviction_recount(StoreAccess access, int64_t *correction, Error *err)
{
    Sql sql = store_begin(access, SQL_SINGLE);
    *correction = sql_number(sql_run(&sql, "SELECT " DRIFT, NULL, 0));
    if (!sql_end(&sql, err))
        return false;
    if (*correction == 0)
        return true;

    /* Another node may be mending it too. */
    sql = store_begin(access, SQL_WRITE);
    schema_take_turn(&sql, TURN_TO_REMOVE);
    *correction = sql_number(sql_run(&sql, "SELECT " DRIFT, NULL, 0));
    store_change_size(&sql, *correction);
    return sql_end(&sql, err);
}

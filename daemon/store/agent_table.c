#include "daemon/store/agent_table.h"

#include "core/base/clock.h"
#include "daemon/store/name_table.h"
#include "daemon/store/portrait_table.h"
#include "daemon/store/publication_table.h"
#include "daemon/store/schema.h"

#define COLUMNS "id, revision, cof_version, written_by, began, deleted"

enum { COLUMN_COUNT = 6, REMOVALS_AT_ONCE = 64 };

static AgentRecord record_of(const SqlValue *row)
{
    return (AgentRecord){
        .id = sql_uuid(row[0]),
        .revision = row[1].number,
        .cof_version = (int)row[2].number,
        .writer = (AgentWriter)row[3].number,
        .began = row[4].number,
        .deleted = row[5].number,
    };
}

bool agent_table_get(StoreAccess access, Arena *arena, Uuid id, AgentRecord *record, Error *err)
{
    *record = (AgentRecord){.id = id, .cof_version = AGENT_NO_VERSION};
    Sql sql = store_begin(access, SQL_SINGLE);
    SqlResult row =
        SQL(&sql, "SELECT " COLUMNS ", document FROM agents WHERE id = $1", SQL_KEY(id));
    if (row.rows) {
        Bytes document = row.cells[COLUMN_COUNT].bytes;
        *record = record_of(row.cells);
        record->document = (Bytes){(const uint8_t *)arena_copy(arena, document), document.size};
    }
    return sql_end(&sql, err);
}

/* A document is compact JSON, in whose strings a quotation mark never stands alone. */
#define FIRST_WARNING "\"warnings\":[{"

static const char *listing(const Sql *sql)
{
    const char *contains = sql->engine->contains;
    return arena_printf(sql->arena,
                        "SELECT " COLUMNS ", name FROM agents LEFT JOIN names ON agent = id"
                        " WHERE id > $1 AND written_by <> $7 AND ($2 = 0 OR %s)"
                        " AND ($4 = 0 OR %s) ORDER BY id LIMIT $6",
                        arena_printf(sql->arena, contains, "folded", "$3"),
                        arena_printf(sql->arena, contains, "document", "$5"));
}

bool agent_table_list(StoreAccess access, Arena *arena, AgentFilter filter, ListedAgent **agents,
                      size_t *count, Error *err)
{
    Sql sql = store_begin(access, SQL_SINGLE);
    SqlResult rows = SQL(&sql, listing(&sql),
                         SQL_BYTES(filter.after ? KEY_BYTES(*filter.after) : BYTES_LITERAL("")),
                         SQL_NUMBER(filter.name != NULL),
                         SQL_BYTES(name_table_fold(sql.arena, filter.name ? filter.name : "")),
                         SQL_NUMBER(filter.only_warned), SQL_BYTES(BYTES_LITERAL(FIRST_WARNING)),
                         SQL_NUMBER(filter.limit), SQL_NUMBER(WRITER_DELETE));
    *count = rows.rows;
    *agents = arena_alloc(arena, rows.rows, sizeof **agents);
    for (size_t i = 0; i < rows.rows; i++) {
        const SqlValue *row = sql_row(rows, i);
        Bytes name = row[COLUMN_COUNT].bytes;
        (*agents)[i] = (ListedAgent){record_of(row), name.size ? arena_copy(arena, name) : NULL};
    }
    return sql_end(&sql, err);
}

/* This comes first in the transaction, and locks the agent's row for the rest of it. */
static const SqlResult *compare_and_swap(Sql *sql, const AgentSwap *swap)
{
    const AgentRecord *after = &swap->after;
    Bytes document = after->document.size > 0 ? after->document : BYTES_LITERAL("");
    return SQL_QUEUE(sql,
                     "INSERT INTO agents (" COLUMNS ", document)"
                     " VALUES ($1, $2 + 1, $3, $4, $5, $6, $7) ON CONFLICT (id) DO UPDATE SET"
                     " revision = excluded.revision, cof_version = excluded.cof_version,"
                     " written_by = excluded.written_by, began = excluded.began,"
                     " deleted = excluded.deleted, document = excluded.document"
                     " WHERE agents.revision = $2 RETURNING 1",
                     SQL_KEY(after->id), SQL_NUMBER(swap->before->revision),
                     SQL_NUMBER(after->cof_version), SQL_NUMBER(after->writer),
                     SQL_NUMBER(after->began), SQL_NUMBER(after->deleted), SQL_BYTES(document));
}

static void change_clothes(Sql *sql, Uuid agent, SqlList ids)
{
    /* Nothing is NOT IN an empty list, which is written as NULL. */
    SqlList kept = {0};
    SqlList rows = {.width = 2};
    SQL_ADD(sql->arena, &kept, SQL_BYTES(BYTES_LITERAL("")));
    for (size_t i = 0; i < ids.count; i++) {
        SQL_ADD(sql->arena, &kept, {ids.values[i]});
        SQL_ADD(sql->arena, &rows, SQL_KEY(agent), {ids.values[i]});
    }
    SQL_QUEUE(sql,
              "INSERT INTO formerly_worn SELECT agent, bake, 0 FROM worn"
              " WHERE agent = $1 AND bake NOT IN ($2)"
              " ON CONFLICT (agent, bake) DO UPDATE SET settled = 0",
              SQL_KEY(agent), SQL_LIST(kept));
    SQL_QUEUE(sql, "DELETE FROM worn WHERE agent = $1 AND bake NOT IN ($2)", SQL_KEY(agent),
              SQL_LIST(kept));
    SQL_QUEUE(sql, "INSERT INTO worn VALUES $1 ON CONFLICT DO NOTHING", SQL_LIST(rows));
}

#define BAKES_OF_AGENT "id IN (SELECT bake FROM formerly_worn WHERE agent = $1)"
#define NOBODY_ELSES                                             \
    "NOT EXISTS (SELECT 1 FROM worn WHERE bake = bakes.id) AND " \
    "NOT EXISTS (SELECT 1 FROM formerly_worn WHERE bake = bakes.id AND agent <> $1)"

/* Returns how many went. */
static size_t remove_some_bakes(Sql *sql, const AgentSwap *swap)
{
    const char *query = arena_printf(sql->arena,
                                     "SELECT id FROM bakes WHERE " BAKES_OF_AGENT
                                     " AND " NOBODY_ELSES " AND kept_until < $2 LIMIT $3%s",
                                     sql->engine->lock_rows);
    SqlResult found = SQL(sql, query, SQL_KEY(swap->after.id), SQL_NUMBER(clock_timestamp()),
                          SQL_NUMBER(REMOVALS_AT_ONCE));
    SqlList ids = sql_first_column(sql->arena, found);
    for (size_t i = 0; i < ids.count; i++)
        swap->on_removal(swap->context, sql_uuid(ids.values[i]));
    SQL_QUEUE(sql, "DELETE FROM published WHERE id IN ($1)", SQL_LIST(ids));
    bake_table_remove(sql, ids);
    return ids.count;
}

/* The agent has taken everything off by now. */
static void remove_bakes(Sql *sql, const AgentSwap *swap)
{
    Uuid agent = swap->after.id;
    schema_take_turn(sql, TURN_TO_REMOVE);
    for (size_t removed = REMOVALS_AT_ONCE; removed == REMOVALS_AT_ONCE;)
        removed = remove_some_bakes(sql, swap);
    SQL_QUEUE(sql,
              "UPDATE bakes SET held = CASE WHEN " NOBODY_ELSES " THEN $2 ELSE $3 END"
              " WHERE " BAKES_OF_AGENT,
              SQL_KEY(agent), SQL_NUMBER(HELD_BY_LEASE), SQL_NUMBER(HELD_BY_NOBODY));
    SQL_QUEUE(sql, "DELETE FROM formerly_worn WHERE agent = $1", SQL_KEY(agent));
}

static bool write_swap(StoreAccess access, const AgentSwap *swap, BakeInsertion *insertion,
                       Error *err)
{
    Sql sql = store_begin(access, SQL_WRITE);
    const SqlResult *swapped = compare_and_swap(&sql, swap);
    const SqlResult *portraits = portrait_table_queue_renewal(&sql, swap->after.id, swap->look);
    bake_table_insert(&sql, insertion);
    sql_flush(&sql);
    if (!sql.err.code && swapped->rows == 0)
        error_set(&sql.err, ERROR_STALE, "the agent's record has changed");

    int64_t growth = (int64_t)swap->after.document.size - (int64_t)swap->before->document.size;
    store_change_size(&sql,
                      growth + blobs_inserted_bytes(&insertion->upload) - sql_sum(*portraits));
    change_clothes(&sql, swap->after.id, insertion->ids);
    if (swap->after.writer == WRITER_DELETE)
        name_table_queue_removal(&sql, swap->after.id);
    else if (swap->before->document.size == 0)
        name_table_queue_newcomer(&sql, swap->after.id);
    if (swap->to_publish)
        publication_table_queue(&sql, swap->after.id, true);
    if (swap->after.writer == WRITER_DELETE)
        remove_bakes(&sql, swap);
    return sql_end(&sql, err);
}

static bool survey_and_swap(StoreAccess access, Arena *arena, const AgentSwap *swap, Error *err)
{
    BakeInsertion insertion;
    if (!bake_table_survey(access, arena, swap->worn, swap->worn_count, HELD_AS_WORN, &insertion,
                           err))
        return false;
    if (!blobs_reserve(access, &insertion.upload, err))
        return false;
    bool ok = write_swap(access, swap, &insertion, err);
    blobs_unreserve(access, &insertion.upload);
    return ok;
}

static bool try_to_swap(StoreAccess access, void *swap, Error *err)
{
    Arena *arena = arena_new();
    bool ok = survey_and_swap(access, arena, swap, err);
    arena_free(arena);
    return ok;
}

bool agent_table_swap(StoreAccess access, AgentSwap swap, Error *err)
{
    if (!store_persist(access, try_to_swap, &swap, err))
        return false;
    if (swap.after.writer == WRITER_DELETE && swap.before->document.size > 0)
        store_scrub(access);
    return true;
}

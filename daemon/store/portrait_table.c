#include "daemon/store/portrait_table.h"

#include "core/base/clock.h"

enum { EVICTED_AT_ONCE = 16 };

#define AT_ITS_PLACE "agent = $1 AND head_only = $2 AND side = $3"
#define PLACE_OF(place) \
    SQL_KEY((place)->agent), SQL_NUMBER((place)->head_only), SQL_NUMBER((place)->size)

static Portrait portrait_of(Arena *arena, const SqlValue *row)
{
    Bytes png = row[3].bytes;
    return (Portrait){(PortraitKind)row[0].number, row[1].number,
                      bytes_of_string(arena_copy(arena, row[2].bytes)),
                      png.size > 0 ? shared_give(arena, blob_new(png)) : NULL};
}

bool portrait_table_get(StoreAccess access, Arena *arena, const PortraitPlace *place,
                        Portraits *found, Error *err)
{
    enum { MOST_BYTES_FOR_A_PIXEL = 2 * 4 * STORE_TRANSFER_COPIES };
    *found = (Portraits){0};
    size_t pixels = (size_t)place->size * (size_t)place->size;
    if (!arena_charge(arena, pixels * MOST_BYTES_FOR_A_PIXEL, err))
        return false;
    Sql sql = store_begin(access, SQL_SINGLE);
    SqlResult rows = SQL(&sql,
                         "SELECT kind, good_until, warnings, png FROM portraits"
                         " WHERE " AT_ITS_PLACE " AND look = $4",
                         PLACE_OF(place), SQL_KEY(place->look));
    for (size_t i = 0; i < rows.rows; i++) {
        Portrait portrait = portrait_of(arena, sql_row(rows, i));
        *(portrait.kind == PORTRAIT_WHOLE ? &found->whole : &found->lesser) = portrait;
    }
    return sql_end(&sql, err);
}

/* A whole picture takes the place of all, and anything less that of all but a whole one. */
static void replace(Sql *sql, const PortraitPlace *place, const Portrait *portrait)
{
    PortraitKind best = portrait->kind == PORTRAIT_WHOLE ? PORTRAIT_WHOLE : PORTRAIT_BARER;
    SqlResult old = SQL(
        sql, "DELETE FROM portraits WHERE " AT_ITS_PLACE " AND kind >= $4 RETURNING length(png)",
        PLACE_OF(place), SQL_NUMBER(best));
    Bytes png = portrait->png ? portrait->png->bytes : BYTES_LITERAL("");
    SQL_QUEUE(sql, "INSERT INTO portraits VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)",
              PLACE_OF(place), SQL_NUMBER(portrait->kind), SQL_KEY(place->look),
              SQL_NUMBER(clock_timestamp()), SQL_NUMBER(portrait->good_until),
              SQL_BYTES(portrait->warnings), SQL_BYTES(png));
    store_change_size(sql, (int64_t)png.size - sql_sum(old));
}

bool portrait_table_put(StoreAccess access, const PortraitPlace *place, const Portrait *portrait,
                        int64_t revision, Error *err)
{
    Sql sql = store_begin(access, SQL_WRITE);
    const char *query = arena_printf(
        sql.arena, "SELECT 1 FROM agents WHERE id = $1 AND revision = $2%s", sql.engine->lock_rows);
    SqlResult unchanged = SQL(&sql, query, SQL_KEY(place->agent), SQL_NUMBER(revision));
    if (unchanged.rows)
        replace(&sql, place, portrait);
    return sql_end(&sql, err);
}

const SqlResult *portrait_table_queue_renewal(Sql *sql, Uuid agent, Digest look)
{
    const SqlResult *removed = SQL_QUEUE(
        sql, "DELETE FROM portraits WHERE agent = $1 AND look <> $2 RETURNING length(png)",
        SQL_KEY(agent), SQL_KEY(look));
    SQL_QUEUE(sql, "UPDATE portraits SET good_until = 1 WHERE agent = $1 AND good_until < $2",
              SQL_KEY(agent), SQL_NUMBER(PORTRAIT_FOR_GOOD));
    return removed;
}

/* Failures take no room, and forgetting one would only have it tried again. */
bool portrait_table_evict(Sql *sql, int64_t drawn_before)
{
    const char *statement = arena_printf(
        sql->arena,
        "DELETE FROM portraits WHERE (agent, head_only, side, kind) IN"
        " (SELECT agent, head_only, side, kind FROM portraits WHERE kind < 2 AND drawn < $1"
        " ORDER BY drawn LIMIT $2%s) RETURNING length(png)",
        sql->engine->lock_free_rows);
    SqlResult removed = SQL(sql, statement, SQL_NUMBER(drawn_before), SQL_NUMBER(EVICTED_AT_ONCE));
    store_change_size(sql, -sql_sum(removed));
    return removed.rows > 0;
}

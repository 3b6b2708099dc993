#include "daemon/store/portrait_table.h"

#include "core/base/clock.h"

#define AT_ITS_PLACE "agent = $1 AND head_only = $2 AND side = $3"
#define PLACE_OF(portrait) \
    SQL_KEY((portrait)->agent), SQL_NUMBER((portrait)->head_only), SQL_NUMBER((portrait)->size)

bool portrait_table_get(StoreAccess access, Arena *arena, Portrait *portrait, Error *err)
{
    enum { MOST_BYTES_FOR_A_PIXEL = 4 * STORE_TRANSFER_COPIES };
    size_t pixels = (size_t)portrait->size * (size_t)portrait->size;
    if (!arena_charge(arena, pixels * MOST_BYTES_FOR_A_PIXEL, err))
        return false;
    Sql sql = store_begin(access, SQL_SINGLE);
    SqlResult row = SQL(&sql,
                        "SELECT warnings, png FROM portraits WHERE " AT_ITS_PLACE
                        " AND look = $4 AND good_until > $5",
                        PLACE_OF(portrait), SQL_KEY(portrait->look), SQL_NUMBER(clock_timestamp()));
    if (row.rows) {
        portrait->warnings = bytes_of_string(arena_copy(arena, row.cells[0].bytes));
        portrait->png = shared_give(arena, blob_new(row.cells[1].bytes));
    }
    return sql_end(&sql, err);
}

static void replace(Sql *sql, const Portrait *portrait)
{
    SqlResult old = SQL(sql, "DELETE FROM portraits WHERE " AT_ITS_PLACE " RETURNING length(png)",
                        PLACE_OF(portrait));
    SQL_QUEUE(sql, "INSERT INTO portraits VALUES ($1, $2, $3, $4, $5, $6, $7)", PLACE_OF(portrait),
              SQL_KEY(portrait->look), SQL_NUMBER(portrait->good_until),
              SQL_BYTES(portrait->warnings), SQL_BYTES(portrait->png->bytes));
    store_change_size(sql, (int64_t)portrait->png->bytes.size - sql_sum(old));
}

bool portrait_table_put(StoreAccess access, const Portrait *portrait, int64_t revision, Error *err)
{
    Sql sql = store_begin(access, SQL_WRITE);
    const char *query = arena_printf(
        sql.arena, "SELECT 1 FROM agents WHERE id = $1 AND revision = $2%s", sql.engine->lock_rows);
    SqlResult unchanged = SQL(&sql, query, SQL_KEY(portrait->agent), SQL_NUMBER(revision));
    if (unchanged.rows)
        replace(&sql, portrait);
    return sql_end(&sql, err);
}

void portrait_table_remove_all(Sql *sql, Uuid agent)
{
    SqlResult removed =
        SQL(sql, "DELETE FROM portraits WHERE agent = $1 RETURNING length(png)", SQL_KEY(agent));
    store_change_size(sql, -sql_sum(removed));
}

#include "daemon/store/name_table.h"

#include "core/base/clock.h"
#include "core/format/text.h"

void name_table_queue_newcomer(Sql *sql, Uuid agent)
{
    SQL_QUEUE(sql, "INSERT INTO names VALUES ($1, NULL, NULL, 0) ON CONFLICT DO NOTHING",
              SQL_KEY(agent));
}

void name_table_queue_removal(Sql *sql, Uuid agent)
{
    SQL_QUEUE(sql, "DELETE FROM names WHERE agent = $1", SQL_KEY(agent));
}

bool name_table_list_due(StoreAccess access, int64_t since, Uuid *agents, size_t limit,
                         size_t *count, Error *err)
{
    Sql sql = store_begin(access, SQL_SINGLE);
    SqlResult rows =
        SQL(&sql, "SELECT agent FROM names WHERE asked < $1 ORDER BY asked, agent LIMIT $2",
            SQL_NUMBER(since), SQL_NUMBER(limit));
    for (size_t i = 0; i < rows.rows; i++)
        agents[i] = sql_uuid(*sql_row(rows, i));
    *count = rows.rows;
    return sql_end(&sql, err);
}

bool name_table_put(StoreAccess access, const Uuid *agents, size_t count, Accounts accounts,
                    Error *err)
{
    Sql sql = store_begin(access, SQL_WRITE);
    SqlList asked = {0};
    for (size_t i = 0; i < count; i++)
        SQL_ADD(sql.arena, &asked, SQL_KEY(agents[i]));
    SQL_QUEUE(&sql, "UPDATE names SET asked = $1 WHERE agent IN ($2)",
              SQL_NUMBER(clock_timestamp()), SQL_LIST(asked));
    for (size_t i = 0; i < accounts.count; i++) {
        const Account *account = &accounts.items[i];
        SQL_QUEUE(&sql, "UPDATE names SET name = $1, folded = $2 WHERE agent = $3",
                  SQL_BYTES(bytes_of_string(account->name)),
                  SQL_BYTES(name_table_fold(sql.arena, account->name)), SQL_KEY(account->id));
    }
    return sql_end(&sql, err);
}

/* Of ASCII, and of Latin-1, whose capitals are 0xc3 and then 0x80 to 0x9e in UTF-8. */
static uint8_t small_letter(uint8_t before, uint8_t byte)
{
    bool is_capital = before == 0xc3 ? byte <= 0x9e : byte >= 'A' && byte <= 'Z';
    return is_capital ? byte | 0x20 : byte;
}

Bytes name_table_fold(Arena *arena, const char *name)
{
    uint8_t *folded = (uint8_t *)text_trim(text_plain_spaces(arena, name));
    size_t size = 0;
    uint8_t before = 0;
    for (const uint8_t *next = folded; *next; next++) {
        uint8_t byte = *next == '.' ? ' ' : small_letter(before, *next);
        if (byte != ' ' || before != ' ')
            folded[size++] = byte;
        before = byte;
    }
    return (Bytes){folded, size};
}

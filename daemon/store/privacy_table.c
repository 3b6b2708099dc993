#include "daemon/store/privacy_table.h"

bool privacy_table_get(StoreAccess access, Uuid agent, bool *is_excluded, Error *err)
{
    Sql sql = store_begin(access, SQL_SINGLE);
    *is_excluded = SQL(&sql, "SELECT 1 FROM private_agents WHERE id = $1", SQL_KEY(agent)).rows > 0;
    return sql_end(&sql, err);
}

bool privacy_table_set(StoreAccess access, Uuid agent, bool is_excluded, Error *err)
{
    const char *statement = is_excluded
                                ? "INSERT INTO private_agents VALUES ($1) ON CONFLICT DO NOTHING"
                                : "DELETE FROM private_agents WHERE id = $1";
    Sql sql = store_begin(access, SQL_WRITE);
    SQL_QUEUE(&sql, statement, SQL_KEY(agent));
    return sql_end(&sql, err);
}

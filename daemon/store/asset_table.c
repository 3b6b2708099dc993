#include "daemon/store/asset_table.h"

#include "daemon/store/schema.h"

typedef struct {
    Uuid id;
    const Blob *asset;
} Putting;

static bool try_to_put(StoreAccess access, void *context, Error *err)
{
    Putting *putting = context;
    const Blob *asset = putting->asset;
    BlobUpload upload = {&putting->asset, 1};
    if (!blobs_reserve(access, &upload, err))
        return false;
    Sql sql = store_begin(access, SQL_WRITE);
    blobs_insert(&sql, &upload);
    SQL_QUEUE(&sql, "INSERT INTO assets VALUES ($1, $2) ON CONFLICT DO NOTHING",
              SQL_KEY(putting->id), SQL_KEY(asset->digest));
    SqlResult stored = SQL(&sql, "SELECT digest FROM assets WHERE id = $1", SQL_KEY(putting->id));
    if (!sql.err.code && stored.rows == 0)
        error_set(&sql.err, ERROR_BUSY, "the asset was deleted just now");
    else if (!sql.err.code && !sql_find(stored, KEY_BYTES(asset->digest)))
        error_set(&sql.err, ERROR_CONFLICT, "asset %s has other content already",
                  uuid_text(putting->id).text);
    store_change_size(&sql, blobs_inserted_bytes(&upload));
    bool ok = sql_end(&sql, err);
    blobs_unreserve(access, &upload);
    return ok;
}

bool asset_table_put(StoreAccess access, Uuid id, const Blob *asset, Error *err)
{
    return store_persist(access, try_to_put, &(Putting){id, asset}, err);
}

bool asset_table_find(StoreAccess access, Arena *arena, const Uuid *ids, size_t count,
                      StoredBlob *found, Error *err)
{
    Sql sql = store_begin(access, SQL_SINGLE);
    SqlList keys = {0};
    for (size_t i = 0; i < count; i++)
        SQL_ADD(sql.arena, &keys, SQL_KEY(ids[i]));
    SqlResult rows =
        SQL(&sql, "SELECT id, digest, size FROM assets JOIN blobs USING (digest) WHERE id IN ($1)",
            SQL_LIST(keys));
    for (size_t i = 0; i < count; i++) {
        const SqlValue *row = sql_find(rows, KEY_BYTES(ids[i]));
        found[i] = blobs_describe(arena, row ? row + 1 : NULL);
    }
    return sql_end(&sql, err);
}

typedef struct {
    Uuid id;
    bool existed;
} Deleting;

static bool try_to_delete(StoreAccess access, void *context, Error *err)
{
    Deleting *deleting = context;
    Sql sql = store_begin(access, SQL_WRITE);
    schema_take_turn(&sql, TURN_TO_REMOVE);
    SqlResult deleted =
        SQL(&sql, "DELETE FROM assets WHERE id = $1 RETURNING digest", SQL_KEY(deleting->id));
    deleting->existed = deleted.rows > 0;
    blobs_delete_unused(&sql, sql_first_column(sql.arena, deleted));
    return sql_end(&sql, err);
}

bool asset_table_delete(StoreAccess access, Uuid id, bool *existed, Error *err)
{
    Deleting deleting = {id};
    if (!store_persist(access, try_to_delete, &deleting, err))
        return false;
    *existed = deleting.existed;
    if (deleting.existed)
        store_scrub(access);
    return true;
}

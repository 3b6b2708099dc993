#include "daemon/store/blobs.h"

#include <string.h>

/* The most that one statement carries, unless one blob is larger. */
#define GROUP_BYTES (1 * MIB)
#define LOADING_GROUP_BYTES (8 * MIB)

StoredBlob blobs_describe(Arena *arena, const SqlValue *cells)
{
    if (!cells)
        return (StoredBlob){0};
    Bytes key = {(const uint8_t *)arena_copy(arena, cells[0].bytes), cells[0].bytes.size};
    return (StoredBlob){key, (size_t)cells[1].number};
}

static bool enter_transfers(StoreAccess access, size_t bytes, Error *err)
{
    if (!semaphore_take(access.store->transfers, bytes, allowance_deadline(access.allowance)))
        return FAIL(err, ERROR_UNAVAILABLE, "the store was busy with other content for too long");
    return true;
}

static bool load_group(StoreAccess access, const StoredBlob *wanted, size_t count, size_t bytes,
                       Blob **loaded, Error *err)
{
    if (!enter_transfers(access, STORE_TRANSFER_COPIES * bytes, err))
        return false;
    Sql sql = store_begin(access, SQL_SINGLE);
    SqlList keys = {0};
    for (size_t i = 0; i < count; i++)
        if (wanted[i].key.size > 0)
            SQL_ADD(sql.arena, &keys, SQL_BYTES(wanted[i].key));
    SqlResult found =
        SQL(&sql, "SELECT digest, data FROM blobs WHERE digest IN ($1)", SQL_LIST(keys));
    for (size_t i = 0; i < count; i++) {
        const SqlValue *row = sql_find(found, wanted[i].key);
        if (row)
            loaded[i] = blob_new(row[1].bytes);
    }
    bool ok = sql_end(&sql, err);
    semaphore_give(access.store->transfers, STORE_TRANSFER_COPIES * bytes);
    return ok;
}

bool blobs_load(StoreAccess access, const StoredBlob *wanted, size_t count, Blob **loaded,
                Error *err)
{
    size_t total = 0;
    for (size_t i = 0; i < count; i++)
        total += wanted[i].size;
    if (!allowance_charge(access.allowance, total, err))
        return false;

    bool ok = true;
    for (size_t first = 0, end = 0; ok && first < count; first = end) {
        size_t bytes = wanted[end++].size;
        while (end < count && bytes + wanted[end].size <= LOADING_GROUP_BYTES)
            bytes += wanted[end++].size;
        if (bytes > 0)
            ok = load_group(access, wanted + first, end - first, bytes, loaded + first, err);
    }
    allowance_refund(access.allowance, total);
    return ok;
}

void blobs_want(Arena *arena, BlobUpload *upload, const Blob *blob)
{
    for (size_t i = 0; i < upload->count; i++)
        if (digest_equal(upload->blobs[i]->digest, blob->digest))
            return;
    upload->blobs = arena_grow(arena, (void *)upload->blobs, upload->count, sizeof(Blob *));
    upload->blobs[upload->count++] = blob;
}

bool blobs_drop_stored(StoreAccess access, BlobUpload *upload, Error *err)
{
    if (upload->count == 0)
        return true;
    Sql sql = store_begin(access, SQL_SINGLE);
    SqlList keys = {0};
    for (size_t i = 0; i < upload->count; i++)
        SQL_ADD(sql.arena, &keys, SQL_KEY(upload->blobs[i]->digest));
    SqlResult stored = SQL(&sql, "SELECT digest FROM blobs WHERE digest IN ($1)", SQL_LIST(keys));
    size_t lacking = 0;
    for (size_t i = 0; i < upload->count; i++)
        if (!sql_find(stored, KEY_BYTES(upload->blobs[i]->digest)))
            upload->blobs[lacking++] = upload->blobs[i];
    upload->count = lacking;
    return sql_end(&sql, err);
}

/* One statement is on its way at a time. */
bool blobs_reserve(StoreAccess access, BlobUpload *upload, Error *err)
{
    size_t largest = 0;
    for (size_t i = 0; i < upload->count; i++)
        largest = MAX(largest, upload->blobs[i]->bytes.size);
    upload->reserved = largest > GROUP_BYTES ? STORE_TRANSFER_COPIES * largest : 0;
    if (upload->reserved == 0)
        return true;
    return enter_transfers(access, upload->reserved, err);
}

void blobs_unreserve(StoreAccess access, const BlobUpload *upload)
{
    semaphore_give(access.store->transfers, upload->reserved);
}

static int compare_digests(const void *a, const void *b)
{
    const Blob *first = *(const Blob *const *)a;
    const Blob *second = *(const Blob *const *)b;
    return memcmp(&first->digest, &second->digest, sizeof(Digest));
}

/* In the order of their digests, so that two writers of the same content cannot deadlock. */
void blobs_insert(Sql *sql, BlobUpload *upload)
{
    if (upload->count == 0)
        return;
    qsort((void *)upload->blobs, upload->count, sizeof(Blob *), compare_digests);
    upload->insertions = arena_alloc(sql->arena, upload->count, sizeof(SqlResult *));
    for (size_t i = 0; i < upload->count;) {
        SqlList rows = {.width = 3};
        for (size_t bytes = 0; i < upload->count; i++) {
            const Blob *blob = upload->blobs[i];
            bytes += blob->bytes.size;
            if (rows.count > 0 && bytes > GROUP_BYTES)
                break;
            SQL_ADD(sql->arena, &rows, SQL_KEY(blob->digest), SQL_NUMBER(blob->bytes.size),
                    SQL_BYTES(blob->bytes));
        }
        upload->insertions[upload->insertion_count++] =
            SQL_QUEUE(sql, "INSERT INTO blobs VALUES $1 ON CONFLICT DO NOTHING RETURNING size",
                      SQL_LIST(rows));
    }
}

int64_t blobs_inserted_bytes(const BlobUpload *upload)
{
    int64_t bytes = 0;
    for (size_t i = 0; i < upload->insertion_count; i++)
        bytes += sql_sum(*upload->insertions[i]);
    return bytes;
}

void blobs_delete_unused(Sql *sql, SqlList digests)
{
    SqlResult sizes =
        SQL(sql,
            "DELETE FROM blobs WHERE digest IN ($1)"
            " AND NOT EXISTS (SELECT 1 FROM needs WHERE needs.digest = blobs.digest)"
            " AND NOT EXISTS (SELECT 1 FROM assets WHERE assets.digest = blobs.digest)"
            " RETURNING size",
            SQL_LIST(digests));
    store_change_size(sql, -sql_sum(sizes));
}

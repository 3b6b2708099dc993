#include "daemon/store/bake_table.h"

#include <string.h>

#include "bake/texture/recipe_files.h"
#include "core/base/clock.h"
#include "daemon/store/schema.h"

/*
 * A lease is renewed when less than the first is left, so that few requests have to write. The
 * quarter beyond the grace period is for machines whose clocks disagree.
 */
#define LEAST_LEASE(grace) ((grace) + (grace) / 4)
#define NEW_LEASE(grace) ((grace) + (grace) / 2)

void bake_table_mark(Store *store, Uuid id)
{
    pthread_mutex_lock(&store->lock);
    store->marks[(id.bytes[0] << 8 | id.bytes[1]) % STORE_MARK_SLOTS] = id;
    pthread_mutex_unlock(&store->lock);
}

static int compare_ids(const void *a, const void *b)
{
    return memcmp(a, b, sizeof(Uuid));
}

/* In the order of their ids, so that two writers of the same bakes cannot deadlock. */
static StoreBake *sort_out(Arena *arena, const StoreBake *bakes, size_t *count)
{
    StoreBake *sorted = arena_alloc(arena, *count, sizeof *sorted);
    for (size_t i = 0; i < *count; i++)
        sorted[i] = bakes[i];
    qsort(sorted, *count, sizeof *sorted, compare_ids);
    size_t distinct = 0;
    for (size_t i = 0; i < *count; i++)
        if (distinct == 0 || !uuid_equal(sorted[i].id, sorted[distinct - 1].id))
            sorted[distinct++] = sorted[i];
    *count = distinct;
    return sorted;
}

static void add_need(Arena *arena, BakeInsertion *insertion, Uuid bake, const Blob *blob)
{
    blobs_want(arena, &insertion->upload, blob);
    SQL_ADD(arena, &insertion->needs, SQL_KEY(bake), SQL_KEY(blob->digest));
}

/* A bake that was in memory, though evicted from the store, has not needed its files until now. */
static bool add_bake(Arena *arena, BakeInsertion *insertion, const StoreBake *bake, int held,
                     Error *err)
{
    if (!recipe_files_fetch(&bake->recipe, 1, err))
        return false;
    Buffer written = {0};
    recipe_write(&written, bake->recipe);
    const Blob *recipe = shared_give(arena, blob_from_buffer(&written));
    SQL_ADD(arena, &insertion->bakes, SQL_KEY(bake->id), SQL_KEY(bake->j2c->digest),
            SQL_KEY(recipe->digest), SQL_NUMBER(clock_timestamp()), SQL_NUMBER(held));
    add_need(arena, insertion, bake->id, bake->j2c);
    add_need(arena, insertion, bake->id, recipe);
    for (size_t i = 0; i < bake->recipe->image_count; i++)
        add_need(arena, insertion, bake->id, bake->recipe->images[i].file);
    return true;
}

bool bake_table_survey(StoreAccess access, Arena *arena, const StoreBake *bakes, size_t count,
                       int held, BakeInsertion *insertion, Error *err)
{
    *insertion = (BakeInsertion){.bakes.width = 5, .needs.width = 2};
    if (count == 0)
        return true;
    bakes = sort_out(arena, bakes, &count);
    for (size_t i = 0; i < count; i++)
        SQL_ADD(arena, &insertion->ids, SQL_KEY(bakes[i].id));

    int64_t needed_until = clock_timestamp() + LEAST_LEASE(access.store->grace);
    Sql sql = store_begin(access, SQL_SINGLE);
    SqlResult stored =
        SQL(&sql, "SELECT id, kept_until FROM bakes WHERE id IN ($1)", SQL_LIST(insertion->ids));
    bool *is_new = arena_alloc(arena, count, sizeof *is_new);
    for (const StoreBake *bake = bakes; bake != END_OF(bakes, count); bake++) {
        const SqlValue *row = sql_find(stored, KEY_BYTES(bake->id));
        is_new[bake - bakes] = !row;
        if (row)
            bake_table_mark(access.store, bake->id);
        if (!row || row[1].number < needed_until)
            SQL_ADD(arena, &insertion->unleased, SQL_KEY(bake->id));
    }
    if (!sql_end(&sql, err))
        return false;
    for (size_t i = 0; i < count; i++) {
        if (is_new[i] && !add_bake(arena, insertion, &bakes[i], held, err))
            return false;
    }
    return blobs_drop_stored(access, &insertion->upload, err);
}

/* If content has been removed since the survey, its foreign key makes this a lost race. */
void bake_table_insert(Sql *sql, BakeInsertion *insertion)
{
    blobs_insert(sql, &insertion->upload);
    SQL_QUEUE(sql,
              "INSERT INTO bakes (id, j2c, recipe, used, held) VALUES $1 ON CONFLICT DO NOTHING",
              SQL_LIST(insertion->bakes));
    SQL_QUEUE(sql, "INSERT INTO needs VALUES $1 ON CONFLICT DO NOTHING",
              SQL_LIST(insertion->needs));
}

static void renew_leases(Sql *sql, const Store *store, SqlList ids)
{
    int64_t now = clock_timestamp();
    SqlResult renewed =
        SQL(sql, "UPDATE bakes SET used = $2, kept_until = $3 WHERE id IN ($1) RETURNING 1",
            SQL_LIST(ids), SQL_NUMBER(now), SQL_NUMBER(now + NEW_LEASE(store->grace)));
    if (!sql->err.code && renewed.rows < ids.count)
        error_set(&sql->err, ERROR_BUSY, "a bake was evicted just now");
}

typedef struct {
    const StoreBake *bakes;
    size_t count;
    bool lease;
} Putting;

static bool write_bakes(StoreAccess access, BakeInsertion *insertion, bool lease, Error *err)
{
    lease &= access.store->grace > 0 && insertion->unleased.count > 0;
    if (insertion->bakes.count == 0 && !lease)
        return true;
    if (!blobs_reserve(access, &insertion->upload, err))
        return false;
    Sql sql = store_begin(access, SQL_WRITE);
    bake_table_insert(&sql, insertion);
    if (lease)
        renew_leases(&sql, access.store, insertion->unleased);
    sql_flush(&sql);
    store_change_size(&sql, blobs_inserted_bytes(&insertion->upload));
    bool ok = sql_end(&sql, err);
    blobs_unreserve(access, &insertion->upload);
    return ok;
}

static bool try_to_put(StoreAccess access, void *context, Error *err)
{
    const Putting *putting = context;
    Arena *arena = arena_new();
    BakeInsertion insertion;
    bool ok = bake_table_survey(access, arena, putting->bakes, putting->count, HELD_BY_NOBODY,
                                &insertion, err);
    if (ok)
        ok = write_bakes(access, &insertion, putting->lease, err);
    arena_free(arena);
    return ok;
}

bool bake_table_put(StoreAccess access, const StoreBake *bakes, size_t count, bool lease,
                    Error *err)
{
    return store_persist(access, try_to_put, &(Putting){bakes, count, lease}, err);
}

const SqlResult *bake_table_queue_find(Sql *sql, const Uuid *ids, size_t count)
{
    SqlList keys = {0};
    for (size_t i = 0; i < count; i++)
        SQL_ADD(sql->arena, &keys, SQL_KEY(ids[i]));
    return SQL_QUEUE(
        sql, "SELECT id, digest, size FROM bakes JOIN blobs ON digest = j2c WHERE id IN ($1)",
        SQL_LIST(keys));
}

StoredBlob bake_table_found(Arena *arena, const SqlResult *rows, Uuid id)
{
    const SqlValue *row = sql_find(*rows, KEY_BYTES(id));
    return blobs_describe(arena, row ? row + 1 : NULL);
}

bool bake_table_find(StoreAccess access, Arena *arena, const Uuid *ids, size_t count,
                     StoredBlob *found, Error *err)
{
    Sql sql = store_begin(access, SQL_SINGLE);
    const SqlResult *rows = bake_table_queue_find(&sql, ids, count);
    sql_flush(&sql);
    for (size_t i = 0; i < count; i++)
        found[i] = bake_table_found(arena, rows, ids[i]);
    return sql_end(&sql, err);
}

static bool find_recipe(StoreAccess access, Arena *arena, Uuid id, Recipe **recipe,
                        StoredBlob **images, Error *err)
{
    Sql sql = store_begin(access, SQL_READ);
    const SqlResult *stored = SQL_QUEUE(
        &sql, "SELECT data FROM bakes JOIN blobs ON digest = recipe WHERE id = $1", SQL_KEY(id));
    SqlResult needs =
        SQL(&sql, "SELECT digest, size FROM needs JOIN blobs USING (digest) WHERE bake = $1",
            SQL_KEY(id));
    *recipe = stored->rows ? recipe_read(arena, stored->cells->bytes, &sql.err) : NULL;
    size_t count = *recipe ? (*recipe)->image_count : 0;
    *images = arena_alloc(arena, count, sizeof **images);
    for (size_t i = 0; i < count; i++)
        (*images)[i] =
            blobs_describe(arena, sql_find(needs, KEY_BYTES((*recipe)->images[i].digest)));
    return sql_end(&sql, err);
}

static bool attach_images(Arena *arena, Uuid id, Recipe *recipe, const StoredBlob *stored,
                          Blob **files, Error *err)
{
    for (size_t i = 0; i < recipe->image_count; i++) {
        RecipeImage *image = &recipe->images[i];
        if (!files[i] && stored[i].key.size > 0)
            return FAIL(err, ERROR_BUSY, "bake %s was removed just now", uuid_text(id).text);
        if (!files[i] || !digest_equal(files[i]->digest, image->digest))
            return FAIL(err, ERROR_SYSTEM, "an image of bake %s is damaged in the store",
                        uuid_text(id).text);
        if (!arena_charge(arena, files[i]->bytes.size, err))
            return false;
        if (!recipe_attach(image, files[i], err))
            return false;
    }
    return true;
}

bool bake_table_get_recipe(StoreAccess access, Arena *arena, Uuid id, Recipe **recipe, Error *err)
{
    StoredBlob *stored;
    if (!find_recipe(access, arena, id, recipe, &stored, err))
        return false;
    if (!*recipe)
        return true;
    size_t count = (*recipe)->image_count;
    Blob **files = arena_alloc(arena, count, sizeof(Blob *));
    bool loaded = blobs_load(access, stored, count, files, err);
    for (size_t i = 0; i < count; i++)
        shared_give(arena, files[i]);
    if (!loaded)
        return false;
    return attach_images(arena, id, *recipe, stored, files, err);
}

static int compare_keys(const void *a, const void *b)
{
    Bytes first = ((const SqlValue *)a)->bytes;
    Bytes second = ((const SqlValue *)b)->bytes;
    return memcmp(first.data, second.data, MIN(first.size, second.size));
}

/* Most bakes need the same few images of the character. */
static SqlList distinct_keys(SqlList keys)
{
    if (keys.count == 0)
        return keys;
    qsort(keys.values, keys.count, sizeof *keys.values, compare_keys);
    size_t distinct = 1;
    for (size_t i = 1; i < keys.count; i++)
        if (!bytes_equal(keys.values[i].bytes, keys.values[distinct - 1].bytes))
            keys.values[distinct++] = keys.values[i];
    keys.count = distinct;
    return keys;
}

void bake_table_remove(Sql *sql, SqlList ids)
{
    if (ids.count == 0)
        return;
    const SqlResult *needs =
        SQL_QUEUE(sql, "DELETE FROM needs WHERE bake IN ($1) RETURNING digest", SQL_LIST(ids));
    SQL_QUEUE(sql, "DELETE FROM formerly_worn WHERE bake IN ($1)", SQL_LIST(ids));
    SQL(sql, "DELETE FROM bakes WHERE id IN ($1)", SQL_LIST(ids));
    blobs_delete_unused(sql, distinct_keys(sql_first_column(sql->arena, *needs)));
}

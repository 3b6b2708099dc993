#include "daemon/store/store.h"

#include <pthread.h>
#include <string.h>
#include <time.h>

#include "daemon/store/schema.h"

enum { TOUCH_SLOTS = 1024 };

typedef struct {
    Uuid id;
    int64_t when; /* 0 for an empty slot */
} Touch;

struct Store {
    Database *database;
    const Engine *engine;
    Database *locks;
    size_t budget;
    /* Reads only leave a note here. Of two ids that share a slot, the later is remembered. */
    pthread_mutex_t touch_lock;
    Touch touches[TOUCH_SLOTS];
};

static int64_t microseconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (int64_t)now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

void store_touch(Store *store, Uuid id)
{
    Touch touch = {id, microseconds()};
    pthread_mutex_lock(&store->touch_lock);
    store->touches[(id.bytes[0] << 8 | id.bytes[1]) % TOUCH_SLOTS] = touch;
    pthread_mutex_unlock(&store->touch_lock);
}

static void write_touches(Store *store, Sql *sql)
{
    Touch *touches = arena_alloc(sql->arena, TOUCH_SLOTS, sizeof *touches);
    pthread_mutex_lock(&store->touch_lock);
    memcpy(touches, store->touches, sizeof store->touches);
    memset(store->touches, 0, sizeof store->touches);
    pthread_mutex_unlock(&store->touch_lock);
    for (const Touch *touch = touches; touch < touches + TOUCH_SLOTS; touch++)
        if (touch->when)
            SQL(sql, "UPDATE bakes SET used = $2 WHERE id = $1", SQL_KEY(touch->id),
                SQL_NUMBER(touch->when));
}

static Blob *blob_of(SqlResult result)
{
    return result.rows ? blob_new(result.cells->bytes) : NULL;
}

static size_t total_bytes(Sql *sql)
{
    return (size_t)sql_number(sql_run(sql, "SELECT bytes FROM totals", NULL, 0));
}

static void add_to_total(Sql *sql, int64_t bytes)
{
    if (bytes != 0)
        SQL(sql, "UPDATE totals SET bytes = bytes + $1", SQL_NUMBER(bytes));
}

static void put_blob(Sql *sql, const Blob *blob)
{
    if (SQL(sql, "SELECT 1 FROM blobs WHERE digest = $1", SQL_KEY(blob->digest)).rows)
        return;
    SQL(sql, "INSERT INTO blobs VALUES ($1, $2, $3)", SQL_KEY(blob->digest),
        SQL_NUMBER(blob->bytes.size), SQL_BYTES(blob->bytes));
    add_to_total(sql, (int64_t)blob->bytes.size);
}

static void delete_bake(Sql *sql, SqlValue id)
{
    SqlResult needs = SQL(sql, "DELETE FROM needs WHERE bake = $1 RETURNING digest", id);
    SQL(sql, "DELETE FROM bakes WHERE id = $1", id);
    int64_t freed = 0;
    for (size_t i = 0; i < needs.rows; i++)
        freed += sql_number(SQL(sql,
                                "DELETE FROM blobs WHERE digest = $1"
                                " AND NOT EXISTS (SELECT 1 FROM needs WHERE digest = $1)"
                                " AND NOT EXISTS (SELECT 1 FROM assets WHERE digest = $1)"
                                " RETURNING size",
                                needs.cells[i]));
    add_to_total(sql, -freed);
}

/* Ends a write. Bakes used since `started` are spared: their requests are about to name them. */
static bool evict_and_end(Store *store, Sql *sql, int64_t started, Error *err)
{
    write_touches(store, sql);
    while (total_bytes(sql) > store->budget) {
        SqlResult oldest =
            SQL(sql, "SELECT id FROM bakes WHERE wearers = 0 AND used < $1 ORDER BY used LIMIT 1",
                SQL_NUMBER(started));
        if (oldest.rows == 0)
            break;
        delete_bake(sql, *oldest.cells);
    }
    return sql_end(sql, err);
}

static void close_store(void *self)
{
    Store *store = self;
    Error ignored = {0};
    Sql sql = sql_begin(store->database, SQL_WRITE);
    write_touches(store, &sql);
    sql_end(&sql, &ignored);
    error_clear(&ignored);
    pthread_mutex_destroy(&store->touch_lock);
}

Store *store_open(Arena *arena, const Engine *engine, const char *target, size_t budget, Error *err)
{
    Store *store = ARENA_NEW(arena, Store);
    store->budget = budget;
    store->database = database_open(arena, engine, target, err);
    if (!store->database)
        return NULL;
    store->engine = engine;
    store->locks = database_open_single(arena, store->database);
    pthread_mutex_init(&store->touch_lock, NULL);
    arena_defer(arena, close_store, store);
    return store;
}

bool store_size(Store *store, size_t *bytes, Error *err)
{
    Sql sql = sql_begin(store->database, SQL_SINGLE);
    *bytes = total_bytes(&sql);
    return sql_end(&sql, err);
}

bool store_put_asset(Store *store, Uuid id, const Blob *asset, Error *err)
{
    int64_t started = microseconds();
    Sql sql = sql_begin(store->database, SQL_WRITE);
    SqlResult stored = SQL(&sql, "SELECT digest FROM assets WHERE id = $1", SQL_KEY(id));
    if (stored.rows == 0) {
        put_blob(&sql, asset);
        SQL(&sql, "INSERT INTO assets VALUES ($1, $2)", SQL_KEY(id), SQL_KEY(asset->digest));
    } else if (!bytes_equal(stored.cells->bytes, (Bytes){asset->digest.bytes, sizeof(Digest)})) {
        error_set(&sql.err, ERROR_CONFLICT, "asset %s has other content already",
                  uuid_text(id).text);
    }
    return evict_and_end(store, &sql, started, err);
}

static bool get_blob(Store *store, const char *query, Uuid id, Blob **blob, Error *err)
{
    Sql sql = sql_begin(store->database, SQL_SINGLE);
    *blob = blob_of(SQL(&sql, query, SQL_KEY(id)));
    return sql_end(&sql, err);
}

bool store_get_asset(Store *store, Uuid id, Blob **asset, Error *err)
{
    return get_blob(store, "SELECT data FROM assets JOIN blobs USING (digest) WHERE id = $1", id,
                    asset, err);
}

bool store_get_bake(Store *store, Uuid id, Blob **j2c, Error *err)
{
    return get_blob(store, "SELECT data FROM bakes JOIN blobs ON digest = j2c WHERE id = $1", id,
                    j2c, err);
}

static bool has_bake(Sql *sql, Uuid id)
{
    return SQL(sql, "SELECT 1 FROM bakes WHERE id = $1", SQL_KEY(id)).rows > 0;
}

static void add_need(Sql *sql, Uuid bake, const Blob *blob)
{
    put_blob(sql, blob);
    SQL(sql, "INSERT INTO needs VALUES ($1, $2) ON CONFLICT DO NOTHING", SQL_KEY(bake),
        SQL_KEY(blob->digest));
}

static void put_bake(Store *store, Sql *sql, const StoreBake *bake)
{
    if (has_bake(sql, bake->id)) {
        store_touch(store, bake->id);
        return;
    }
    Buffer written = {0};
    recipe_write(&written, bake->recipe);
    const Blob *recipe = shared_give(sql->arena, blob_from_buffer(&written));
    SQL(sql, "INSERT INTO bakes VALUES ($1, $2, $3, $4, 0)", SQL_KEY(bake->id),
        SQL_KEY(bake->j2c->digest), SQL_KEY(recipe->digest), SQL_NUMBER(microseconds()));
    store_touch(store, bake->id);
    add_need(sql, bake->id, bake->j2c);
    add_need(sql, bake->id, recipe);
    for (size_t i = 0; i < bake->recipe->image_count; i++)
        add_need(sql, bake->id, bake->recipe->images[i].file);
}

bool store_put_bakes(Store *store, const StoreBake *bakes, size_t count, Error *err)
{
    int64_t started = microseconds();
    Sql sql = sql_begin(store->database, SQL_SINGLE);
    size_t present = 0;
    for (; present < count && has_bake(&sql, bakes[present].id); present++)
        store_touch(store, bakes[present].id);
    if (!sql_end(&sql, err) || present == count)
        return present == count;

    sql = sql_begin(store->database, SQL_WRITE);
    for (size_t i = 0; i < count; i++)
        put_bake(store, &sql, &bakes[i]);
    return evict_and_end(store, &sql, started, err);
}

bool store_get_recipe(Store *store, Arena *arena, Uuid id, Recipe **recipe, Error *err)
{
    Sql sql = sql_begin(store->database, SQL_READ);
    SqlResult stored = SQL(
        &sql, "SELECT data FROM bakes JOIN blobs ON digest = recipe WHERE id = $1", SQL_KEY(id));
    *recipe = stored.rows ? recipe_read(arena, stored.cells->bytes, &sql.err) : NULL;
    for (size_t i = 0; *recipe && !sql.err.code && i < (*recipe)->image_count; i++) {
        RecipeImage *image = &(*recipe)->images[i];
        const Blob *file = shared_give(
            arena,
            blob_of(SQL(&sql, "SELECT data FROM blobs WHERE digest = $1", SQL_KEY(image->digest))));
        if (file && digest_equal(file->digest, image->digest))
            recipe_attach(image, file, &sql.err);
        else if (!sql.err.code)
            error_set(&sql.err, ERROR_SYSTEM, "an image of bake %s is damaged in the store",
                      uuid_text(id).text);
    }
    return sql_end(&sql, err);
}

bool store_put_published(Store *store, Uuid id, Digest digest, Error *err)
{
    Sql sql = sql_begin(store->database, SQL_WRITE);
    SQL(&sql, "INSERT INTO published VALUES ($1, $2) ON CONFLICT DO NOTHING", SQL_KEY(id),
        SQL_KEY(digest));
    return sql_end(&sql, err);
}

bool store_find_published(Store *store, Uuid id, bool *found, Digest *digest, Error *err)
{
    Sql sql = sql_begin(store->database, SQL_SINGLE);
    SqlResult row = SQL(&sql, "SELECT digest FROM published WHERE id = $1", SQL_KEY(id));
    *found = row.rows > 0 && row.cells->bytes.size == sizeof *digest;
    if (*found)
        memcpy(digest, row.cells->bytes.data, sizeof *digest);
    return sql_end(&sql, err);
}

static bool run_lock(Store *store, const char *statement, Uuid id, bool *done, Error *err)
{
    *done = true;
    if (!statement)
        return true;
    uint64_t name = 0;
    for (size_t i = 0; i < sizeof name; i++)
        name = name << 8 | id.bytes[i];
    Sql sql = sql_begin(store->locks, SQL_SINGLE);
    *done = sql_number(SQL(&sql, statement, SQL_NUMBER(name)));
    return sql_end(&sql, err);
}

bool store_claim_bake(Store *store, Uuid id, bool *granted, Error *err)
{
    return run_lock(store, store->engine->try_lock, id, granted, err);
}

/* This fails only with the connection, which takes its locks with it. */
void store_release_bake(Store *store, Uuid id)
{
    Error ignored = {0};
    run_lock(store, store->engine->unlock, id, &(bool){false}, &ignored);
    error_clear(&ignored);
}

static void undress(Sql *sql, Uuid agent)
{
    SQL(sql,
        "UPDATE bakes SET wearers = wearers - 1 WHERE id IN (SELECT bake FROM worn WHERE agent = "
        "$1)",
        SQL_KEY(agent));
    SQL(sql, "DELETE FROM worn WHERE agent = $1", SQL_KEY(agent));
}

static void settle_version(Sql *sql, StoreAgent *agent)
{
    SqlResult stored = SQL(sql, "SELECT cof_version FROM agents WHERE id = $1", SQL_KEY(agent->id));
    if (stored.rows == 0 || stored.cells->number <= agent->cof_version ||
        (agent->cof_version >= 0 && stored.cells->number == agent->outdated))
        return;
    if (agent->cof_version >= 0)
        error_set(&sql->err, ERROR_STALE, "cof_version %d is below the stored %lld",
                  agent->cof_version, (long long)stored.cells->number);
    agent->cof_version = (int)stored.cells->number;
}

bool store_put_agent(Store *store, StoreAgent *agent, const StoreBake *worn, size_t count,
                     Error *err)
{
    int64_t started = microseconds();
    Sql sql = sql_begin(store->database, SQL_WRITE);
    settle_version(&sql, agent);
    SQL(&sql,
        "INSERT INTO agents VALUES ($1, $2, $3) ON CONFLICT (id)"
        " DO UPDATE SET cof_version = excluded.cof_version, document = excluded.document",
        SQL_KEY(agent->id), SQL_NUMBER(agent->cof_version), SQL_BYTES(agent->document));
    undress(&sql, agent->id);
    for (size_t i = 0; !sql.err.code && i < count; i++) {
        put_bake(store, &sql, &worn[i]);
        SQL(&sql, "INSERT INTO worn VALUES ($1, $2) ON CONFLICT DO NOTHING", SQL_KEY(agent->id),
            SQL_KEY(worn[i].id));
    }
    SQL(&sql,
        "UPDATE bakes SET wearers = wearers + 1 WHERE id IN (SELECT bake FROM worn WHERE agent = "
        "$1)",
        SQL_KEY(agent->id));
    return evict_and_end(store, &sql, started, err);
}

bool store_get_agent(Store *store, Arena *arena, Uuid id, StoreAgent **agent, Error *err)
{
    Sql sql = sql_begin(store->database, SQL_SINGLE);
    SqlResult row =
        SQL(&sql, "SELECT cof_version, document FROM agents WHERE id = $1", SQL_KEY(id));
    *agent = NULL;
    if (row.rows) {
        Bytes document = row.cells[1].bytes;
        *agent = ARENA_NEW(arena, StoreAgent);
        **agent = (StoreAgent){id,
                               (int)row.cells[0].number,
                               {(const uint8_t *)arena_copy(arena, document), document.size}};
    }
    return sql_end(&sql, err);
}

bool store_delete_agent(Store *store, Uuid id, bool *existed, Error *err)
{
    int64_t started = microseconds();
    Sql sql = sql_begin(store->database, SQL_WRITE);
    undress(&sql, id);
    *existed = SQL(&sql, "DELETE FROM agents WHERE id = $1 RETURNING 1", SQL_KEY(id)).rows > 0;
    return evict_and_end(store, &sql, started, err);
}

bool store_copy(Store *from, Store *to, Error *err)
{
    Sql source = sql_begin(from->database, SQL_READ);
    Sql target = sql_begin(to->database, SQL_WRITE);
    schema_copy(&source, &target);
    sql_end(&source, &target.err);
    return sql_end(&target, err);
}

bool store_back_up(Store *store, const char *path, Error *err)
{
    Sql sql = sql_begin(store->database, SQL_SINGLE);
    SQL(&sql, "VACUUM INTO CAST($1 AS TEXT)", SQL_BYTES(bytes_of_string(path)));
    return sql_end(&sql, err) || FAIL_IN(err, "%s", path);
}

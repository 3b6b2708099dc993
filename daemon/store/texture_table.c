#include "daemon/store/texture_table.h"

#include <string.h>

#include "core/base/clock.h"
#include "image/jpeg2000/decoder/decoder.h"

#define DAY (24 * 3600 * CLOCK_SECOND)
#define DAMAGE_BELIEVED_FOR DAY
#define AGEING_AFTER (30 * DAY)
#define FORGOTTEN_AFTER (365 * DAY)

enum { ID, DIGEST, WIDTH, HEIGHT, CHANNELS, READER, DAMAGE, LEVELS, USED, FILE_KEY, FILE_SIZE };

static void read_row(Arena *arena, const SqlValue *row, TextureRecord *record)
{
    KnownTexture *texture = &record->texture;
    if (row[DIGEST].bytes.size != sizeof texture->digest)
        return;
    texture->is_known = true;
    memcpy(&texture->digest, row[DIGEST].bytes.data, sizeof texture->digest);
    texture->facts = (ImageFacts){
        .shape = {(int)row[WIDTH].number, (int)row[HEIGHT].number, (int)row[CHANNELS].number},
        .reader = (ImageReader)row[READER].number,
        .damage = (ImageDamage)row[DAMAGE].number,
        .levels = (uint8_t)row[LEVELS].number,
    };
    record->file = blobs_describe(arena, row[FILE_SIZE].number > 0 ? &row[FILE_KEY] : NULL);
    record->is_ageing = row[USED].number < clock_timestamp() - AGEING_AFTER;
}

bool texture_table_find(StoreAccess access, Arena *arena, TextureRecord *records, size_t count,
                        Error *err)
{
    if (count == 0)
        return true;
    Sql sql = store_begin(access, SQL_SINGLE);
    SqlList ids = {0};
    for (size_t i = 0; i < count; i++)
        SQL_ADD(sql.arena, &ids, SQL_KEY(records[i].id));
    SqlResult rows =
        SQL(&sql,
            "SELECT id, digest, width, height, channels, reader, damage, levels, used, digest,"
            " coalesce(size, 0) FROM grid_textures LEFT JOIN blobs USING (digest)"
            " WHERE id IN ($1) AND decoder = $2 AND (damage = 0 OR (sightings > 1 AND used > $3))",
            SQL_LIST(ids), SQL_NUMBER(DECODER_VERSION),
            SQL_NUMBER(clock_timestamp() - DAMAGE_BELIEVED_FOR));
    for (size_t i = 0; i < count; i++) {
        const SqlValue *row = sql_find(rows, KEY_BYTES(records[i].id));
        if (row)
            read_row(arena, row, &records[i]);
    }
    return sql_end(&sql, err);
}

static int compare_ids(const void *a, const void *b)
{
    return memcmp(&((const TextureRecord *)a)->id, &((const TextureRecord *)b)->id, sizeof(Uuid));
}

/* In the order of their ids, so that two writers of the same textures cannot deadlock. */
bool texture_table_put(StoreAccess access, TextureRecord *records, size_t count, Error *err)
{
    if (count == 0)
        return true;
    qsort(records, count, sizeof *records, compare_ids);
    Sql sql = store_begin(access, SQL_WRITE);
    SqlList rows = {.width = 11};
    for (const TextureRecord *record = records; record < records + count; record++) {
        const ImageFacts *facts = &record->texture.facts;
        SQL_ADD(sql.arena, &rows, SQL_KEY(record->id), SQL_KEY(record->texture.digest),
                SQL_NUMBER(facts->shape.width), SQL_NUMBER(facts->shape.height),
                SQL_NUMBER(facts->shape.channels), SQL_NUMBER(facts->reader),
                SQL_NUMBER(facts->damage), SQL_NUMBER(facts->levels), SQL_NUMBER(DECODER_VERSION),
                SQL_NUMBER(1), SQL_NUMBER(clock_timestamp()));
    }
    SQL_QUEUE(&sql,
              "INSERT INTO grid_textures VALUES $1 ON CONFLICT (id) DO UPDATE SET"
              " sightings = CASE WHEN grid_textures.digest = excluded.digest THEN 2 ELSE 1 END,"
              " digest = excluded.digest, width = excluded.width, height = excluded.height,"
              " channels = excluded.channels, reader = excluded.reader, damage = excluded.damage,"
              " levels = excluded.levels, decoder = excluded.decoder, used = excluded.used",
              SQL_LIST(rows));
    return sql_end(&sql, err);
}

bool texture_table_forget(StoreAccess access, Uuid id, Error *err)
{
    Sql sql = store_begin(access, SQL_WRITE);
    SQL_QUEUE(&sql, "DELETE FROM grid_textures WHERE id = $1", SQL_KEY(id));
    return sql_end(&sql, err);
}

const SqlResult *texture_table_queue_has_unused(Sql *sql)
{
    return SQL_QUEUE(sql, "SELECT EXISTS (SELECT 1 FROM grid_textures WHERE used < $1)",
                     SQL_NUMBER(clock_timestamp() - FORGOTTEN_AFTER));
}

bool texture_table_forget_unused(Sql *sql, size_t most)
{
    const char *statement =
        arena_printf(sql->arena,
                     "DELETE FROM grid_textures WHERE id IN"
                     " (SELECT id FROM grid_textures WHERE used < $1 LIMIT $2%s) RETURNING 1",
                     sql->engine->lock_free_rows);
    int64_t unused_since = clock_timestamp() - FORGOTTEN_AFTER;
    return SQL(sql, statement, SQL_NUMBER(unused_since), SQL_NUMBER(most)).rows > 0;
}

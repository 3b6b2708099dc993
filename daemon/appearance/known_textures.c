#include "daemon/appearance/known_textures.h"

static TextureRecord *find_seen(const KnownTextures *textures, Uuid id)
{
    for (size_t i = 0; i < textures->seen_count; i++)
        if (uuid_equal(textures->seen[i].id, id))
            return &textures->seen[i];
    return NULL;
}

static void note(KnownTextures *textures, TextureRecord record)
{
    if (!find_seen(textures, record.id))
        *ARENA_APPEND(textures->arena, textures->seen, textures->seen_count) = record;
}

static void put(const KnownTextures *textures, TextureRecord *records, size_t count)
{
    Error ignored = {0};
    texture_table_put(textures->store, records, count, &ignored);
    error_clear(&ignored);
}

bool known_textures_recall(KnownTextures *textures, const Uuid *ids, size_t count,
                           Blob *const *found, KnownTexture *known, Error *err)
{
    TextureRecord *records = arena_alloc(textures->arena, count, sizeof *records);
    size_t record_count = 0;
    for (size_t i = 0; i < count; i++) {
        if (found[i])
            note(textures, (TextureRecord){ids[i]});
        else
            records[record_count++].id = ids[i];
    }
    if (!texture_table_find(textures->store, textures->arena, records, record_count, err))
        return false;

    size_t ageing_count = 0;
    for (size_t n = 0; n < record_count; n++) {
        TextureRecord record = records[n];
        known[uuid_find(ids, count, record.id)] = record.texture;
        if (record.texture.is_known)
            note(textures, record);
        if (record.is_ageing)
            records[ageing_count++] = record;
    }
    put(textures, records, ageing_count);
    return true;
}

StoredBlob known_textures_file(const KnownTextures *textures, Uuid id)
{
    const TextureRecord *record = find_seen(textures, id);
    return record ? record->file : (StoredBlob){0};
}

void known_textures_learn(KnownTextures *textures, const Uuid *ids, size_t count,
                          Blob *const *files, const KnownTexture *known)
{
    TextureRecord *records = arena_alloc(textures->arena, count, sizeof *records);
    size_t record_count = 0;
    for (size_t i = 0; i < count; i++) {
        if (files[i])
            note(textures, (TextureRecord){ids[i]});
        if (known[i].is_known)
            records[record_count++] = (TextureRecord){ids[i], known[i]};
    }
    put(textures, records, record_count);
}

/* Most ids that are rejected are of no texture that the grid has, and cost no write. */
void known_textures_forget(KnownTextures *textures, Uuid id)
{
    TextureRecord *record = find_seen(textures, id);
    if (!record)
        return;
    *record = textures->seen[--textures->seen_count];
    Error ignored = {0};
    texture_table_forget(textures->store, id, &ignored);
    error_clear(&ignored);
}

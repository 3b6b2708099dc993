#include "daemon/texture_memory.h"

static TextureRecord *find_seen(const TextureMemory *memory, Uuid id)
{
    for (size_t i = 0; i < memory->seen_count; i++)
        if (uuid_equal(memory->seen[i].id, id))
            return &memory->seen[i];
    return NULL;
}

static void note(TextureMemory *memory, TextureRecord record)
{
    if (!find_seen(memory, record.id))
        *ARENA_APPEND(memory->arena, memory->seen, memory->seen_count) = record;
}

static void put(const TextureMemory *memory, TextureRecord *records, size_t count)
{
    Error ignored = {0};
    texture_table_put(memory->store, records, count, &ignored);
    error_clear(&ignored);
}

bool texture_memory_recall(TextureMemory *memory, const Uuid *ids, size_t count, Blob *const *found,
                           KnownTexture *known, Error *err)
{
    TextureRecord *records = arena_alloc(memory->arena, count, sizeof *records);
    size_t record_count = 0;
    for (size_t i = 0; i < count; i++) {
        if (found[i])
            note(memory, (TextureRecord){ids[i]});
        else
            records[record_count++].id = ids[i];
    }
    if (!texture_table_find(memory->store, memory->arena, records, record_count, err))
        return false;

    size_t ageing_count = 0;
    for (size_t n = 0; n < record_count; n++) {
        TextureRecord record = records[n];
        known[uuid_find(ids, count, record.id)] = record.texture;
        if (record.texture.is_known)
            note(memory, record);
        if (record.is_ageing)
            records[ageing_count++] = record;
    }
    put(memory, records, ageing_count);
    return true;
}

StoredBlob texture_memory_file(const TextureMemory *memory, Uuid id)
{
    const TextureRecord *record = find_seen(memory, id);
    return record ? record->file : (StoredBlob){0};
}

void texture_memory_learn(TextureMemory *memory, const Uuid *ids, size_t count,
                          const Blob *const *files)
{
    TextureRecord *records = arena_alloc(memory->arena, count, sizeof *records);
    size_t record_count = 0;
    for (size_t i = 0; i < count; i++) {
        if (!files[i])
            continue;
        TextureRecord record = {ids[i], {true, files[i]->digest}};
        Error ignored = {0};
        if (codec_probe(files[i]->bytes, true, &record.texture.facts, &ignored)) {
            note(memory, record);
            records[record_count++] = record;
        }
        error_clear(&ignored);
    }
    put(memory, records, record_count);
}

/* Most ids that are rejected are of no texture that the grid has, and cost no write. */
void texture_memory_forget(TextureMemory *memory, Uuid id)
{
    TextureRecord *record = find_seen(memory, id);
    if (!record)
        return;
    *record = memory->seen[--memory->seen_count];
    Error ignored = {0};
    texture_table_forget(memory->store, id, &ignored);
    error_clear(&ignored);
}

#include "bake/asset/assets.h"

void assets_add(Assets *assets, Arena *arena, AssetSource source)
{
    *ARENA_APPEND(arena, assets->sources, assets->count) = source;
}

void assets_add_all(Assets *assets, Arena *arena, const Assets *more)
{
    for (size_t i = 0; i < more->count; i++)
        assets_add(assets, arena, more->sources[i]);
}

bool assets_fetch(const Assets *assets, Arena *arena, const Uuid *ids, size_t count,
                  const Blob **found, Error *err)
{
    Uuid *wanted = arena_alloc(arena, count, sizeof *wanted);
    Blob **fetched = arena_alloc(arena, count, sizeof(Blob *));
    bool ok = true;
    for (size_t s = 0; ok && s < assets->count; s++) {
        size_t wanted_count = 0;
        for (size_t i = 0; i < count; i++) {
            fetched[i] = NULL;
            if (!found[i])
                wanted[wanted_count++] = ids[i];
        }
        if (wanted_count == 0)
            break;
        const AssetSource *source = &assets->sources[s];
        ok = source->fetch(source->self, wanted, wanted_count, fetched, err);
        for (size_t i = 0, n = 0; i < count; i++)
            if (!found[i])
                found[i] = shared_give(arena, fetched[n++]);
    }
    return ok;
}

void assets_reject(const Assets *assets, Uuid id)
{
    for (size_t i = 0; i < assets->count; i++)
        if (assets->sources[i].reject)
            assets->sources[i].reject(assets->sources[i].self, id);
}

void assets_reject_listed(const Assets *assets, const Error *err)
{
    for (size_t i = 0; i < err->id_count; i++)
        assets_reject(assets, err->ids[i]);
}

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

typedef struct {
    Arena *arena;
    const Uuid *ids;
    size_t count;
    const Blob **found;
    KnownTexture *known; /* NULL if only files will do */
} Search;

/* Asks for those that are still to be found. */
static bool ask(const AssetSource *source, Search search, Error *err)
{
    Uuid *wanted = arena_alloc(search.arena, search.count, sizeof *wanted);
    size_t *places = arena_alloc(search.arena, search.count, sizeof *places);
    size_t count = 0;
    for (size_t i = 0; i < search.count; i++) {
        if (search.found[i] || (search.known && search.known[i].is_known))
            continue;
        wanted[count] = search.ids[i];
        places[count++] = i;
    }
    bool recalls = search.known && source->recall;
    if (count == 0 || (!recalls && !source->fetch))
        return true;
    Blob **files = arena_alloc(search.arena, count, sizeof(Blob *));
    KnownTexture *known = recalls ? arena_alloc(search.arena, count, sizeof *known) : NULL;
    bool ok = recalls ? source->recall(source->self, wanted, count, files, known, err)
                      : source->fetch(source->self, wanted, count, files, err);
    for (size_t n = 0; n < count; n++) {
        search.found[places[n]] = shared_give(search.arena, files[n]);
        if (recalls)
            search.known[places[n]] = known[n];
    }
    return ok;
}

bool assets_recall(const Assets *assets, Arena *arena, const Uuid *ids, size_t count,
                   const Blob **found, KnownTexture *known, Error *err)
{
    for (size_t i = 0; i < assets->count; i++) {
        if (!ask(&assets->sources[i], (Search){arena, ids, count, found, known}, err))
            return false;
    }
    return true;
}

bool assets_fetch(const Assets *assets, Arena *arena, const Uuid *ids, size_t count,
                  const Blob **found, Error *err)
{
    return assets_recall(assets, arena, ids, count, found, NULL, err);
}

const char *assets_refusal(const Assets *assets, Uuid id)
{
    const char *reason = NULL;
    for (size_t i = 0; !reason && i < assets->count; i++)
        if (assets->sources[i].refusal)
            reason = assets->sources[i].refusal(assets->sources[i].self, id);
    return reason;
}

const char *assets_absence(const Assets *assets, Uuid id)
{
    const char *reason = assets_refusal(assets, id);
    return reason ? reason : "not found";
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

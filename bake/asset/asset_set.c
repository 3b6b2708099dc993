#include "bake/asset/asset_set.h"

#include "bake/asset/builtin.h"

void asset_set_want(AssetSet *set, Arena *arena, Uuid id)
{
    if (asset_set_index(set, id) == set->count)
        *ARENA_APPEND(arena, set->ids, set->count) = id;
}

bool asset_set_fetch(AssetSet *set, Arena *arena, const Assets *assets, Error *err)
{
    set->files = arena_alloc(arena, set->count, sizeof(Blob *));
    for (size_t i = 0; i < set->count; i++)
        set->files[i] = shared_give(arena, builtin_texture(set->ids[i]));
    return assets_fetch(assets, arena, set->ids, set->count, set->files, err);
}

size_t asset_set_index(const AssetSet *set, Uuid id)
{
    return uuid_find(set->ids, set->count, id);
}

const Blob *asset_set_file(const AssetSet *set, Uuid id)
{
    size_t index = asset_set_index(set, id);
    return index < set->count ? set->files[index] : NULL;
}

#include "bake/plan/textures.h"

#include "bake/asset/builtin.h"
#include "bake/image/codec.h"

void textures_want(Textures *textures, Uuid id)
{
    if (uuid_find(textures->ids, textures->count, id) == textures->count)
        *ARENA_APPEND(textures->arena, textures->ids, textures->count) = id;
}

static bool measure(RecipeImage *image, const Blob *file, int side_limit, Error *err)
{
    if (!file)
        return FAIL(err, ERROR_NOT_FOUND, "not found");
    if (!codec_probe(file->bytes, true, &image->shape, err))
        return false;
    if (MAX(image->shape.width, image->shape.height) > side_limit)
        return FAIL(err, ERROR_TOO_LARGE, "%d x %d pixels is past the limit of %d a side",
                    image->shape.width, image->shape.height, side_limit);
    image->file = file;
    image->digest = file->digest;
    return true;
}

bool textures_load(Textures *textures, TextureSupply supply, Warnings *warnings, Error *err)
{
    Arena *arena = textures->arena;
    const Blob **files = arena_alloc(arena, textures->count, sizeof(Blob *));
    for (size_t i = 0; i < textures->count; i++)
        files[i] = shared_give(arena, builtin_texture(textures->ids[i]));
    if (!assets_fetch(supply.assets, arena, textures->ids, textures->count, files, err))
        return false;

    textures->images = arena_alloc(arena, textures->count, sizeof *textures->images);
    for (size_t i = 0; i < textures->count; i++) {
        Uuid id = textures->ids[i];
        if (!files[i] && (files[i] = shared_give(arena, builtin_stand_in(supply.cache, id))))
            warnings_add(warnings, "stand_in_texture",
                         "no source has the default texture %s, so Kiln's own stands in for it",
                         uuid_text(id).text);
        textures->images[i].asset_id = id;
        Error why = {0};
        if (measure(&textures->images[i], files[i], supply.side_limit, &why))
            continue;
        if (why.code == ERROR_TOO_LARGE) {
            error_merge(err, &why);
            return FAIL_IN(err, "texture %s", uuid_text(id).text);
        }
        error_add_id(err, ERROR_MISSING_TEXTURE, id, why.message);
        error_clear(&why);
    }
    return !err->code;
}

bool textures_skip(Textures *textures, Warnings *skipped, Error *err)
{
    if (err->code != ERROR_MISSING_TEXTURE || !skipped)
        return false;
    for (size_t n = 0; n < err->id_count; n++) {
        size_t i = uuid_find(textures->ids, textures->count, err->ids[n]);
        if (i < textures->count)
            textures->images[i].file = NULL;
    }
    warnings_add(skipped, "missing_textures", "made without %s", err->message);
    error_clear(err);
    return true;
}

const RecipeImage *textures_find(const Textures *textures, Uuid id)
{
    size_t i = uuid_find(textures->ids, textures->count, id);
    return i < textures->count && textures->images[i].file ? &textures->images[i] : NULL;
}

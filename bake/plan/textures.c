#include "bake/plan/textures.h"

#include "bake/asset/builtin.h"
#include "image/image_file.h"

void textures_want(Textures *textures, Uuid id, const Wearable *wearable)
{
    size_t count = textures->count;
    if (uuid_find(textures->ids, count, id) < count)
        return;
    *ARENA_APPEND(textures->arena, textures->images, count) =
        (RecipeImage){.asset_id = id, .wearable = wearable};
    *ARENA_APPEND(textures->arena, textures->ids, textures->count) = id;
}

bool textures_allow(const ImageFacts *facts, TextureLimits limits, Error *err)
{
    ImageShape shape = facts->shape;
    if (MAX(shape.width, shape.height) > limits.side)
        return FAIL(err, ERROR_TOO_LARGE, "%d x %d pixels is past the limit of %d a side",
                    shape.width, shape.height, limits.side);
    if (facts->damage && limits.refuses_damaged)
        return FAIL(err, ERROR_INVALID, "%s", codec_damage_text(facts->damage));
    return true;
}

bool textures_measure(const Blob *file, TextureLimits limits, ImageFacts *facts, Error *err)
{
    if (!file)
        return FAIL(err, ERROR_NOT_FOUND, "not found");
    if (!image_file_probe(file->bytes, true, facts, err))
        return false;
    return textures_allow(facts, limits, err);
}

bool textures_know(const Blob *file, TextureLimits limits, KnownTexture *known, Error *err)
{
    if (known->is_known)
        return textures_allow(&known->facts, limits, err);
    ImageFacts facts;
    if (!textures_measure(file, limits, &facts, err))
        return false;
    *known = (KnownTexture){true, file->digest, facts};
    return true;
}

void textures_warn_of_damage(Warnings *warnings, const char *name, ImageDamage damage)
{
    if (damage)
        warnings_add_once(warnings, "damaged_texture",
                          arena_printf(warnings->arena,
                                       "%s: %s, so the picture that its bytes give is used", name,
                                       codec_damage_text(damage)));
}

void textures_warn_by_id(Warnings *warnings, Uuid id, ImageDamage damage)
{
    if (damage)
        textures_warn_of_damage(
            warnings, arena_printf(warnings->arena, "texture %s", uuid_text(id).text), damage);
}

static const Blob *stand_in(Arena *arena, Cache *cache, Uuid id, Warnings *warnings)
{
    const Blob *file = shared_give(arena, builtin_stand_in(cache, id));
    if (file)
        warnings_add(warnings, "stand_in_texture",
                     "no source has the default texture %s, so Kiln's own stands in for it",
                     uuid_text(id).text);
    return file;
}

static bool describe(RecipeImage *image, const Blob *file, KnownTexture *known,
                     TextureLimits limits, Error *err)
{
    if (!textures_know(file, limits, known, err))
        return false;
    image->file = file;
    image->digest = known->digest;
    image->facts = known->facts;
    return true;
}

bool textures_load(Textures *textures, TextureSupply supply, Warnings *warnings, Error *err)
{
    Arena *arena = textures->arena;
    size_t count = textures->count - textures->loaded_count;
    if (count == 0)
        return true;
    const Uuid *ids = textures->ids + textures->loaded_count;
    const Blob **files = arena_alloc(arena, count, sizeof(Blob *));
    for (size_t i = 0; i < count; i++)
        files[i] = shared_give(arena, builtin_texture(ids[i]));
    KnownTexture *known = arena_alloc(arena, count, sizeof *known);
    if (!assets_recall(supply.assets, arena, ids, count, files, known, err))
        return false;

    for (size_t i = 0; i < count; i++) {
        if (!files[i] && !known[i].is_known)
            files[i] = stand_in(arena, supply.cache, ids[i], warnings);
        RecipeImage *image = &textures->images[textures->loaded_count++];
        Error why = {0};
        if (describe(image, files[i], &known[i], supply.limits, &why)) {
            textures_warn_by_id(warnings, ids[i], image->facts.damage);
            continue;
        }
        if (why.code == ERROR_TOO_LARGE && !supply.too_large_is_missing) {
            error_merge(err, &why);
            return FAIL_IN(err, "texture %s", uuid_text(ids[i]).text);
        }
        bool is_absent = why.code == ERROR_NOT_FOUND;
        recipe_blame_texture(image, is_absent ? assets_absence(supply.assets, ids[i]) : why.message,
                             err);
        error_clear(&why);
    }
    return !err->code;
}

void textures_give_up(Textures *textures, const Uuid *ids, size_t count)
{
    for (size_t i = 0; i < textures->loaded_count; i++)
        if (uuid_find(ids, count, textures->ids[i]) < count)
            textures->images[i] = (RecipeImage){0};
}

bool textures_skip(Textures *textures, Warnings *skipped, Error *err)
{
    if (err->code != ERROR_MISSING_TEXTURE || !skipped)
        return false;
    textures_give_up(textures, err->ids, err->id_count);
    warnings_add(skipped, "missing_textures", "made without %s", err->message);
    error_clear(err);
    return true;
}

const RecipeImage *textures_find(const Textures *textures, Uuid id)
{
    size_t i = uuid_find(textures->ids, textures->loaded_count, id);
    bool is_usable = i < textures->loaded_count && textures->images[i].facts.shape.channels > 0;
    return is_usable ? &textures->images[i] : NULL;
}

#include "bake/texture/recipe_files.h"

#include "bake/asset/asset_set.h"

static void attach(const Assets *assets, RecipeImage *image, const Blob *file, Error *err)
{
    if (file && digest_equal(file->digest, image->digest)) {
        image->file = file;
        return;
    }
    assets_reject(assets, image->asset_id);
    if (file)
        error_set(err, ERROR_BUSY, "texture %s has other content than it had before; try again",
                  uuid_text(image->asset_id).text);
    else if (err->code != ERROR_BUSY)
        recipe_blame_texture(image, assets_absence(assets, image->asset_id), err);
}

bool recipe_files_fetch_images(Arena *arena, const Assets *assets, RecipeImage *const *images,
                               size_t count, Error *err)
{
    AssetSet files = {0};
    for (size_t i = 0; i < count; i++)
        asset_set_want(&files, arena, images[i]->asset_id);
    if (!asset_set_fetch(&files, arena, assets, err))
        return false;
    for (size_t i = 0; i < count; i++)
        attach(assets, images[i], asset_set_file(&files, images[i]->asset_id), err);
    return !err->code;
}

bool recipe_files_fetch(const Recipe *const *recipes, size_t count, Error *err)
{
    const Recipe *owner = NULL;
    RecipeImage **lacking = NULL;
    size_t lacking_count = 0;
    for (size_t r = 0; r < count; r++) {
        for (size_t i = 0; i < recipes[r]->image_count; i++) {
            RecipeImage *image = &recipes[r]->images[i];
            if (image->file)
                continue;
            owner = recipes[r];
            *ARENA_APPEND(owner->arena, lacking, lacking_count) = image;
        }
    }
    if (!owner)
        return true;
    return recipe_files_fetch_images(owner->arena, owner->assets, lacking, lacking_count, err);
}

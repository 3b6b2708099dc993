#include "body/face_textures.h"

enum { LARGEST_FACE_TEXTURE = 1024 };

/*
 * A face's texture goes through the baker as a recipe of one step, for its cache and its workers.
 */
static const Recipe *recipe_of_texture(Arena *arena, const RecipeImage *image)
{
    Recipe *recipe = ARENA_NEW(arena, Recipe);
    *recipe =
        (Recipe){RECIPE_SMALLEST, ARENA_NEW(arena, Step), 1, ARENA_NEW(arena, RecipeImage), 1};
    *recipe->steps = (Step){STEP_REPLACE, 0, {255, 255, 255, 255}};
    *recipe->images = *image;
    while (recipe->size < MIN(MAX(image->shape.width, image->shape.height), LARGEST_FACE_TEXTURE))
        recipe->size *= 2;
    return recipe;
}

static bool decode(FaceTextures *loaded, const Textures *textures, const Baker *baker, Error *err)
{
    Arena *arena = textures->arena;
    BakeJob jobs[FACE_TEXTURE_LIMIT];
    *loaded = (FaceTextures){arena_alloc(arena, textures->count, sizeof(Uuid)),
                             arena_alloc(arena, textures->count, sizeof(Image *))};
    for (size_t i = 0; i < textures->count; i++) {
        const RecipeImage *image = textures_find(textures, textures->ids[i]);
        if (!image)
            continue;
        loaded->ids[loaded->count] = textures->ids[i];
        jobs[loaded->count++] = (BakeJob){recipe_of_texture(arena, image)};
    }
    bool ok = baker_run(baker, arena_allowance(arena), jobs, loaded->count, err);
    for (size_t i = 0; i < loaded->count; i++)
        loaded->frames[i] = shared_give(arena, jobs[i].frame);
    return ok;
}

bool face_textures_load(FaceTextures *loaded, const Figure *figure, const Baker *baker,
                        MissingPolicy missing, Error *err)
{
    const Appearance *appearance = figure->appearance;
    Textures textures = {.arena = appearance->arena};
    for (size_t n = 0; n < figure->attachment_count; n++) {
        const AttachmentSpec *worn = figure->attachments[n].spec;
        for (size_t i = 0; i < worn->face_count; i++)
            if (face_has_image(worn->faces[i]) && slot_on_mesh(worn->faces[i]) == SLOT_NONE)
                textures_want(&textures, worn->faces[i]);
    }
    if (textures.count > FACE_TEXTURE_LIMIT)
        return FAIL(err, ERROR_TOO_LARGE, "attachments have more than the limit of %d textures",
                    FACE_TEXTURE_LIMIT);

    TextureSupply supply = {appearance->assets, baker->textures, baker->settings.side_limit};
    Warnings *skipped = missing == MISSING_FAIL ? NULL : appearance->warnings;
    for (;;) {
        bool ok = textures_load(&textures, supply, appearance->warnings, err);
        if (ok)
            ok = decode(loaded, &textures, baker, err);
        if (ok)
            return true;
        assets_reject_listed(supply.assets, err);
        if (!textures_skip(&textures, skipped, err))
            return false;
    }
}

const Image *face_textures_find(const FaceTextures *textures, Uuid id)
{
    size_t index = uuid_find(textures->ids, textures->count, id);
    return index < textures->count ? textures->frames[index] : NULL;
}

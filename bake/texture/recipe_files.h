/* A recipe can be planned from remembered textures. Their files are fetched only if it is drawn. */
#pragma once

#include "bake/compose/recipe.h"

/*
 * Gives every image of the recipes its file, with one fetch for all. They must be of one request.
 * ERROR_MISSING_TEXTURE lists those that can no longer be had.
 */
bool recipe_files_fetch(const Recipe *const *recipes, size_t count, Error *err);

/* The same for single images that lack their files. The arena holds the files. */
bool recipe_files_fetch_images(Arena *arena, const Assets *assets, RecipeImage *const *images,
                               size_t count, Error *err);

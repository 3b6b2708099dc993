/* A folder of files named by asset id, with any extension, as a source of assets. */
#pragma once

#include "bake/asset/assets.h"
#include "core/base/cache.h"

/* Files that are added or changed later are noticed. The cache spares reading one again. */
bool folder_add_to(Assets *assets, Arena *arena, const char *path, Cache *cache, Error *err);

/* Adds the textures of the example outfit, if they are installed. */
void folder_add_example(Assets *assets, Arena *arena, Cache *cache);

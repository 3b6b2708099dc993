/* A folder of files named by asset id, with any extension, as a source of assets. */
#pragma once

#include "bake/asset/assets.h"
#include "core/base/cache.h"
#include "core/base/pool.h"

typedef struct {
    Cache *cache; /* spares reading a file again */
    Pool *pool;   /* reads and hashes files side by side; with NULL, the caller does */
} FolderReading;

/* Files that are added or changed later are noticed. */
bool folder_add_to(Assets *assets, Arena *arena, const char *path, FolderReading reading,
                   Error *err);

/* The same, or if the path is that of an inventory or region archive, its assets. */
bool folder_or_archive_add_to(Assets *assets, Arena *arena, const char *path, FolderReading reading,
                              Error *err);

/* Adds the textures of the example outfit, if they are installed. */
void folder_add_example(Assets *assets, Arena *arena, FolderReading reading);

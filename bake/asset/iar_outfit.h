/* Choosing a folder of an inventory archive, and what wearing it comes to. */
#pragma once

#include "bake/asset/iar.h"

typedef struct {
    const Iar *archive;
    const IarOutfit *folder; /* NULL after a failure */
} IarChoice;

/*
 * By its id, its path, or else the end of its path, in either letter case. It must be the only
 * such. A folder with wearables of its own is preferred to any other.
 */
IarChoice iar_outfit_find(const Iar *const *archives, size_t count, const char *name, Error *err);

/* The only folder with wearables, or failing any, the only one with objects. */
IarChoice iar_outfit_only(const Iar *const *archives, size_t count, Error *err);

/* The folder's items with those of its sub-folders, as a viewer wears it. */
IarOutfit iar_outfit_gather(Arena *arena, IarChoice choice);

/* The OpenSim Library's wearables. Outfits link to them, but no service of the grid knows them. */
#pragma once

#include "core/wearable/inventory.h"

/* What OpenSim dresses a new account in, in wearing order. It is all of the stock Library's. */
Inventory library_default_outfit(void);

/* The stock items and those of the given Libraries.xml files, sorted. */
bool library_load(Arena *arena, const char *const *paths, size_t count, Inventory *library,
                  Error *err);

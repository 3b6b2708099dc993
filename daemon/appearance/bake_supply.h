/*
 * Where one request gets finished bakes: from memory, else from the store, else by baking them
 * once, however many requests and machines want them.
 */
#pragma once

#include "daemon/appearance/service.h"
#include "daemon/store/bake_table.h"

typedef struct {
    Service *service;
    StoreAccess store;
    Arena *arena; /* holds the files and is charged for them; its end gives up any locks */
    size_t made;  /* how many it has had to bake */
} BakeSupply;

/*
 * An AppearanceMaker, with a BakeSupply as its context. The bakes may be in memory alone: the
 * caller stores them before it gives out their URLs.
 */
bool bake_supply_make(void *supply, Appearance *appearance, Error *err);

/* The baked slots of an appearance that bake_supply_make() has seen to. Returns how many. */
size_t bake_supply_list(const Appearance *appearance, StoreBake bakes[SLOT_COUNT]);

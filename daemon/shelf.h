/* Finished bakes: from memory, else from the store, else made once, however many ask. */
#pragma once

#include "daemon/service.h"

/* An AppearanceMaker, with the Service as its context. Afterwards the bakes are in the store. */
bool shelf_make(void *service, Appearance *appearance, Error *err);

/* The baked slots of an appearance that shelf_make() has seen to. Returns how many. */
size_t shelf_list(const Appearance *appearance, StoreBake bakes[SLOT_COUNT]);

/* The arena holds the file. ERROR_BUSY if the bake is on its way. */
const Blob *shelf_get(Service *service, Arena *arena, Uuid id, Output output, Error *err);

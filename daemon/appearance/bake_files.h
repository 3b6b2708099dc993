/* The files of finished bakes, for those who fetch them by id. */
#pragma once

#include "daemon/appearance/service.h"

/*
 * From memory, the store or the grid, or drawn from the stored recipe. The arena holds the file.
 * ERROR_BUSY if the bake is on its way.
 */
const Blob *bake_files_get(Service *service, StoreAccess store, Arena *arena, Uuid id,
                           Output output, Error *err);

/* Takes a bake that has been removed from the store out of this machine's memory. */
void bake_files_forget(Service *service, Uuid id);

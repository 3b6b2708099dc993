/* Copies of an SQLite store. The store may be in use and of an older version; it is only read. */
#pragma once

#include "daemon/store/engine.h"

/* `source` is the file or its folder. A failure leaves nothing under the target's name. */
bool backup_to_file(Arena *arena, const char *source, const char *target, Error *err);

/* Into an empty PostgreSQL database: all or nothing. */
bool backup_to_database(Arena *arena, const char *source, SqlTarget target, size_t *bytes,
                        Error *err);

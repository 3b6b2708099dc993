/* Copies of an SQLite store. The store may be in use and of an older version; it is only read. */
#pragma once

#include "daemon/store/store.h"

typedef struct {
    Store *store;
    const char *path;
    size_t agent_count;
    bool is_unused; /* it holds no agent, not even a deleted one, no asset and no bake */
} BackupSource;

/* The path is that of the file or of its folder. */
bool backup_open(Arena *arena, const char *path, BackupSource *source, Error *err);

/* A failure leaves nothing under the target's name. */
bool backup_to_file(Arena *arena, const BackupSource *source, const char *target, Error *err);

/* Into an empty PostgreSQL database: all or nothing. */
bool backup_to_database(Arena *arena, const BackupSource *source, SqlTarget target, size_t *bytes,
                        Error *err);

/* Whom an audit is about. */
#pragma once

#include "grid/account_service.h"

typedef struct {
    const char **items; /* each an id, "First Last" or first.last */
    size_t count;
} RosterNames;

/* Adds a file's lines, but for empty ones and those that start with #. */
bool roster_read_file(Arena *arena, const char *path, RosterNames *names, Error *err);

/* The accounts of those names or, with none, of the whole grid: each once, and sorted by name. */
bool roster_find(Grid *grid, Arena *arena, RosterNames names, Accounts *accounts, Error *err);

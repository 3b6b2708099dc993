/* The grid's user account service, for residents' names. Hypergrid visitors have no account. */
#pragma once

#include "grid/grid.h"

typedef struct {
    Uuid id;
    const char *name; /* the first and the last, with a space between them */
} Account;

typedef struct {
    Account *items;
    size_t count;
} Accounts;

/* Each of these adds those that it finds to `accounts`, whose strings the arena holds. */
bool account_service_list(Grid *grid, Arena *arena, Accounts *accounts, Error *err);
bool account_service_find_id(Grid *grid, Arena *arena, Uuid id, Accounts *accounts, Error *err);
bool account_service_find_name(Grid *grid, Arena *arena, const char *first, const char *last,
                               Accounts *accounts, Error *err);

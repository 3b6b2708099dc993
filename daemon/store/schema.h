/* The store's tables, and the steps from each version of them to the next. */
#pragma once

#include "daemon/store/sql.h"

enum { SCHEMA_VERSION = 2 };

/* What writers take turns for, across machines. */
typedef enum { TURN_TO_MIGRATE, TURN_TO_REMOVE } SchemaTurn;

/* A bake's `held`. Only those who have the turn to remove change it. */
enum {
    HELD_BY_NOBODY = 0, /* a candidate for eviction, unless it proves to be worn */
    HELD_AS_WORN = 1,   /* until its wearer takes it off; older stores have higher numbers too */
    HELD_BY_LEASE = -1, /* its agent is deleted, and it goes when kept_until has passed */
};

size_t schema_version(Sql *sql);

/* Within the caller's write transaction, so a failure leaves the old version whole. */
void schema_migrate(Sql *sql);

/* Waits for a turn, which lasts until the transaction ends. */
void schema_take_turn(Sql *sql, SchemaTurn turn);

/* Copies every row of an SQLite store, of any version, into an empty PostgreSQL one. */
void schema_copy(Sql *from, Sql *to);

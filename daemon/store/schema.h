/* The store's tables, and the steps from each version of them to the next. */
#pragma once

#include "daemon/store/sql.h"

enum { SCHEMA_VERSION = 4 };

/*
 * An empty table that every write reads first, and that every migration renames. So a node that has
 * outlived a migration can write nothing, and a migration waits for the writes that are under way.
 */
#define SCHEMA_FENCE "store_of_version_4"

/* The size that the store really has, as an SQL expression. */
#define SCHEMA_TRUE_SIZE                                         \
    "(SELECT coalesce(sum(size), 0) FROM blobs)"                 \
    " + (SELECT coalesce(sum(length(document)), 0) FROM agents)" \
    " + (SELECT coalesce(sum(length(png)), 0) FROM portraits)"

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

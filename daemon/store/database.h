/* Pools of connections to one database. Every wait ends at a deadline. Thread-safe. */
#pragma once

#include "daemon/store/engine.h"

/* Each kind of user has connections of its own, so that none can use up another's. */
typedef enum {
    POOL_REQUESTS,
    POOL_VIEWERS,
    POOL_LOCKS, /* one connection, which holds this node's locks */
    POOL_HEALTH,
    POOL_BACKGROUND,
    POOL_COUNT,
} DatabasePool;

typedef struct Database Database;

/* Connects only when asked to. A store of a version above `newest` is never written to. */
Database *database_new(Arena *arena, const Engine *engine, SqlTarget target, size_t newest);
const Engine *database_engine(const Database *database);
size_t database_most_connections(void);

/* Fails with ERROR_UNAVAILABLE at the deadline. A connection that is not `fit` is closed. */
void *database_borrow(Database *database, DatabasePool pool, double deadline, Error *err);
void database_give_back(Database *database, DatabasePool pool, void *connection, bool fit);

/* Where the engine has one writer, writers queue here, and leave the connections to readers. */
bool database_start_writing(Database *database, double deadline, Error *err);
void database_stop_writing(Database *database);

/* What the store needs of an SQL database. Its statements are written once, for every engine. */
#pragma once

#include "core/base/arena.h"
#include "core/base/error.h"

/* A whole number, or bytes if `bytes.data` is set. */
typedef struct {
    int64_t number;
    Bytes bytes;
} SqlValue;

typedef struct {
    SqlValue *cells; /* row after row */
    size_t rows, columns;
} SqlResult;

typedef struct {
    void *(*connect)(const char *target, Error *err);
    void (*close)(void *connection);

    /*
     * Parameters are $1, $2 and so on. A connection that gave ERROR_UNAVAILABLE is not used again.
     */
    bool (*run)(void *connection, const char *statement, const SqlValue *parameters, size_t count,
                Arena *arena, SqlResult *result, Error *err);

    /* Whether an idle connection still stands, without waiting. NULL if it cannot fall. */
    bool (*is_alive)(void *connection);

    /* Called once the store's version is known to be one that may be written to. */
    bool (*adopt)(void *connection, Error *err);

    const char *begin_read;  /* one snapshot for all that follows */
    const char *begin_write; /* excludes every other writer, in this process or not */
    const char *has_version; /* whether get_version can be run; NULL if it always can */
    const char *get_version;
    const char *set_version; /* a printf format for an int */
    /* Locks between machines, named by $1, that end with their connection. NULL for one machine. */
    const char *try_lock, *unlock;
} Engine;

extern const Engine sqlite_engine, postgres_engine;

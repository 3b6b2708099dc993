/* What the store needs of an SQL database. Its statements are written once, for every engine. */
#pragma once

#include "core/base/arena.h"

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
    const char *text; /* one statement, whose parameters are $1, $2 and so on */
    const SqlValue *parameters;
    size_t parameter_count;
    SqlResult *result;
} SqlStatement;

typedef struct {
    const char *location; /* a file's path, or a connection string */
    const char *password; /* may be NULL */
    bool read_only;
} SqlTarget;

typedef struct {
    void *(*connect)(const SqlTarget *target, double deadline, Error *err);
    void (*close)(void *connection);

    /*
     * Runs the statements in one round trip, up to the first that fails. ERROR_BUSY is a race with
     * another writer, which a new try may win. After ERROR_UNAVAILABLE the connection is closed.
     */
    bool (*run)(void *connection, const SqlStatement *statements, size_t count, double deadline,
                Arena *arena, Error *err);

    /* Whether an idle connection is fit to use, without waiting. NULL if it always is. */
    bool (*is_fit)(void *connection);

    /* Called once the store's version is known to be one that may be written to. */
    bool (*adopt)(void *connection, double deadline, Error *err);

    /* Gets deleted content out of the engine's journal too, if it can at once. May be NULL. */
    bool (*scrub)(void *connection);

    /* Moves the journal into the file without holding writers up. NULL if there is no need. */
    const char *checkpoint;

    bool has_one_writer;
    const char *contains; /* a printf format: whether the bytes of one expression hold another's */
    const char *begin_read; /* one snapshot for all that follows */
    const char *begin_write;
    const char *has_version; /* whether get_version can be run; NULL if it always can */
    const char *get_version;
    const char *prepare_version; /* before set_version; may be NULL */
    const char *set_version;     /* a printf format for an int */

    /* The rest is for engines with several writers, and is NULL or empty for the other. */
    const char *lock_rows, *lock_free_rows; /* endings of a SELECT */
    /* These last for a transaction, and are named by a small number, $1. */
    const char *take_turn, *try_turn;
    /* These end with their connection. $1 is rows of one name each. */
    const char *lock, *release;
    const char *is_unlocked; /* $1 is one name */
} Engine;

extern const Engine sqlite_engine, postgres_engine;

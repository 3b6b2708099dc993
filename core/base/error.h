/*
 * The one error type, from parser to HTTP status and exit code.
 *
 * A function that can fail takes an Error last, and returns false or NULL after setting it. Start
 * from {0}. Whoever handles the error calls error_clear().
 */
#pragma once

#include "core/base/macros.h"
#include "core/base/uuid.h"

typedef enum {
    ERROR_NONE,
    ERROR_USAGE,           /* a wrong command line or configuration */
    ERROR_INVALID,         /* malformed input */
    ERROR_TOO_LARGE,       /* input past a stated limit */
    ERROR_MISSING_TEXTURE, /* textures that cannot be had or read; see ids */
    ERROR_MISSING_ASSET,   /* wearables that cannot be had; see ids */
    ERROR_INCOMPLETE,      /* an outfit that has to be whole lacks a body part */
    ERROR_NOT_FOUND,
    ERROR_METHOD, /* the thing exists, but cannot be used in this way */
    ERROR_RANGE,
    ERROR_CONFLICT, /* other content is stored under that id */
    ERROR_STALE,    /* a newer version is stored */
    ERROR_UNAUTHORIZED,
    ERROR_FORBIDDEN,
    ERROR_BUSY,        /* no capacity now; try again */
    ERROR_UNAVAILABLE, /* the store cannot be reached, or the daemon is stopping */
    ERROR_GRID,        /* the grid is down, or its answer makes no sense */
    ERROR_GRID_TIMEOUT,
    ERROR_NO_GRID, /* none is configured */
    ERROR_FULL,    /* no room on the disk */
    ERROR_SYSTEM,  /* not the input's fault: files, sockets, libraries */
    ERROR_CODE_COUNT,
} ErrorCode;

typedef struct {
    ErrorCode code;
    char *message; /* for people; may quote the input, so escape it on the way out */
    Uuid *ids;     /* the assets at fault */
    size_t id_count;
} Error;

/* Replaces whatever err held. */
void error_set(Error *err, ErrorCode code, const char *format, ...) PRINTF_LIKE(3);

/* Puts "context: " before the message. */
void error_prefix(Error *err, const char *format, ...) PRINTF_LIKE(2);

void error_append(Error *err, const char *format, ...) PRINTF_LIKE(2); /* to the message */

/* The first two as expressions that are false, for `return FAIL(...)`. */
#define FAIL(err, ...) (error_set(err, __VA_ARGS__), false)
#define FAIL_IN(err, ...) (error_prefix(err, __VA_ARGS__), false)

/* Sets ERROR_SYSTEM from errno, as "subject: reason". */
void error_from_errno(Error *err, const char *subject);
#define FAIL_ERRNO(err, subject) (error_from_errno(err, subject), false)

/* Adds one more asset to an error that lists them all. A repeated id is listed once. */
void error_add_id(Error *err, ErrorCode code, Uuid id, const char *reason);

/* Moves `from` into err. Lists of ids are joined; otherwise the first error without ids stands. */
void error_merge(Error *err, Error *from);

void error_copy(Error *err, const Error *from); /* replaces whatever err held */
void error_clear(Error *err);

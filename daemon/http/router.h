/* From a method and a path to the function that answers. */
#pragma once

#include "daemon/http/exchange.h"
#include "daemon/http/lane.h"

typedef enum {
    FOR_OPERATORS, /* on the API's listener, with the token */
    FOR_ANYONE,    /* on the API's listener */
    FOR_VIEWERS,   /* on the public listener too */
} Audience;

typedef bool Handler(Exchange *exchange, Error *err);

typedef struct {
    const char *method;  /* GET serves HEAD too */
    const char *pattern; /* a segment in braces matches any, and is captured */
    Audience audience;
    LaneName lane;
    Handler *handler;
    /* May be NULL. It is tried first, never waits, and may leave the request unanswered. */
    Handler *shortcut;
    /* If set, the keys that it takes in its query, ending with NULL. Others get a warning. */
    const char *const *query;
} Route;

/* `routes` ends with a null method. Sets the exchange's captures, or else its Allow header. */
const Route *router_find(const Route *routes, Audience least, const char *method, const char *path,
                         Exchange *exchange, Error *err);

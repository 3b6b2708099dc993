/* One kept connection to a kilnd. */
#pragma once

#include <jansson.h>

#include "core/base/arena.h"
#include "core/base/error.h"

typedef struct {
    const char *url;
    const char *token; /* may be NULL */
    int timeout;       /* seconds */
} Target;

typedef struct Client Client;

typedef struct {
    long status;         /* 0 if no answer came */
    const char *failure; /* then "timeout" or "connection"; or such as "http_503"; NULL for a 2xx */
    const char *detail;  /* of the failure, for people */
    Bytes body;
    const char *etag, *content_range, *bakes_made; /* "" if absent */
} Answer;

Client *client_new(Arena *arena, const Target *target);

/* `range`, such as "0-599", may be NULL. */
Answer client_get(Client *client, Arena *arena, const char *path, const char *range);
Answer client_put(Client *client, Arena *arena, const char *path, Bytes body);
Answer client_delete(Client *client, Arena *arena, const char *path); /* even after an interrupt */

json_t *client_get_json(Client *client, Arena *arena, const char *path, Error *err);

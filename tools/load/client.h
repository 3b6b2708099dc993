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
    const char *etag, *content_range; /* "" if absent */
} Answer;

Client *client_new(Arena *arena, const Target *target);

/* With `body`, a PUT; otherwise a GET, of `range` ("0-599") if that is given. */
Answer client_call(Client *client, Arena *arena, const char *path, const json_t *body,
                   const char *range);

json_t *client_get_json(Client *client, Arena *arena, const char *path, Error *err);

/* One request and its reply, as a route sees them. */
#pragma once

#include <jansson.h>

#include "daemon/appearance/service.h"

#define EXCHANGE_LLSD_TYPE "application/llsd+xml"
enum { EXCHANGE_MOST_CAPTURES = 3 };

typedef struct {
    const char *name, *value;
} Header;

typedef struct {
    Service *service;
    struct MHD_Connection *connection;
    const char *id;
    const char *captures[EXCHANGE_MOST_CAPTURES]; /* what the route's {placeholders} matched */
    Bytes body;
    int64_t arrived; /* the timestamp of the moment when the whole request was there */

    /* These two carry the request's allowance, and last while its handler runs. */
    Arena *arena;
    StoreAccess store;

    Arena *reply_arena; /* lasts until the reply has been sent, which is up to the client */
    Buffer reply;       /* holds the content, unless that is a shared file or a constant */
    unsigned status;
    Header *headers;
    size_t header_count;
    Bytes content;
    bool speaks_for_viewer; /* replies, and errors too, are those of UpdateAvatarAppearance */
    bool is_public;         /* anyone may be asking, so the causes of faults go only to the log */
    size_t bakes_made;      /* by this request itself, and not found in a cache or the store */
    json_t *warnings;       /* for the headers; may be NULL */
    json_t *problem;        /* members to add to an error's reply; may be NULL */
} Exchange;

const char *exchange_header(const Exchange *exchange, const char *name); /* or NULL */
const char *exchange_query(const Exchange *exchange, const char *name);  /* or NULL */
bool exchange_has_type(const Exchange *exchange, const char *media_type);
bool exchange_uuid(const Exchange *exchange, size_t capture, Uuid *id, Error *err);

void exchange_add_header(Exchange *exchange, const char *name, const char *value); /* copies it */

/* The content must last as long as the reply's arena. These all return true. */
bool exchange_reply(Exchange *exchange, unsigned status, const char *type, Bytes content);

/* Takes over the buffer's memory. */
bool exchange_reply_buffer(Exchange *exchange, unsigned status, const char *type, Buffer *content);

/* As JSON, or as LLSD XML if that is what the client prefers. Takes over the reference. */
bool exchange_reply_value(Exchange *exchange, unsigned status, json_t *value);
bool exchange_reply_llsd(Exchange *exchange, unsigned status, json_t *value);

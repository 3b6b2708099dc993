/* One request and its reply, as a route sees them. */
#pragma once

#include <jansson.h>

#include "daemon/service.h"

#define EXCHANGE_LLSD_TYPE "application/llsd+xml"
enum { EXCHANGE_MOST_CAPTURES = 3 };

typedef struct {
    const char *name, *value;
} Header;

typedef struct {
    Service *service;
    Arena *arena; /* lasts until the reply has been sent */
    struct MHD_Connection *connection;
    const char *id;
    const char *captures[EXCHANGE_MOST_CAPTURES]; /* what the route's {placeholders} matched */
    Bytes body;
    size_t charged;

    unsigned status;
    Header *headers;
    size_t header_count;
    Bytes content;
    bool speaks_for_viewer; /* replies, and errors too, are those of UpdateAvatarAppearance */
    bool is_public;         /* anyone may be asking, so the causes of faults go only to the log */
    json_t *problem;        /* members to add to an error's reply; may be NULL */
} Exchange;

const char *exchange_header(const Exchange *exchange, const char *name); /* or NULL */
const char *exchange_query(const Exchange *exchange, const char *name);  /* or NULL */
bool exchange_has_type(const Exchange *exchange, const char *media_type);
bool exchange_uuid(const Exchange *exchange, size_t capture, Uuid *id, Error *err);

/* Counts bytes against the memory for requests in flight, until this one ends. */
bool exchange_charge(Exchange *exchange, size_t bytes, Error *err);

/* The arena must hold what these are given. They return true, for `return exchange_reply(...)`. */
void exchange_add_header(Exchange *exchange, const char *name, const char *value);
bool exchange_reply(Exchange *exchange, unsigned status, const char *type, Bytes content);

/* As JSON, or as LLSD XML if that is what the client prefers. Takes over the reference. */
bool exchange_reply_value(Exchange *exchange, unsigned status, json_t *value);
bool exchange_reply_llsd(Exchange *exchange, unsigned status, json_t *value);

/* Who may use the API. */
#pragma once

#include "daemon/http/exchange.h"
#include "daemon/http/socket.h"

typedef struct {
    bool on_loopback;
    const ConfigList *allowed_hosts;
    bool has_token;
    Digest token; /* only its digest is kept */
} Access;

/* Refuses an address beyond loopback unless there is a token. */
bool access_init(Access *access, const Config *config, const Address *address, Error *err);

/* On loopback, keeps out web pages: they can reach it from the operator's own browser. */
bool access_check_site(const Access *access, const Exchange *exchange, Error *err);
bool access_check_token(const Access *access, const Exchange *exchange, Error *err);

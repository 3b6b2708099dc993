/* Agents' records, for the routes that read or change them. */
#pragma once

#include "daemon/http/exchange.h"

/* The arena holds the document. ERROR_NOT_FOUND for an agent without one. */
json_t *agents_load(Exchange *exchange, Uuid agent, Error *err);

/* The stored cof_version, or REQUEST_NO_VERSION. */
bool agents_version(Exchange *exchange, Uuid agent, int *version, Error *err);

/* Fails with ERROR_STALE, and has the reply carry `expected`. */
bool agents_refuse_version(Exchange *exchange, int given, int expected, Error *err);

/*
 * Bakes the request and makes it the agent's appearance. A failure leaves the old one whole.
 * `outdated` is as in StoreAgent.
 */
json_t *agents_dress(Exchange *exchange, Uuid agent, Request *request, const Assets *assets,
                     int outdated, Error *err);

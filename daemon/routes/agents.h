/* Agents' records, for the routes that read or change them. */
#pragma once

#include "daemon/http/exchange.h"

/* The arena holds the document. ERROR_NOT_FOUND for an agent without one. */
json_t *agents_load(Exchange *exchange, Uuid agent, Error *err);

/* Bakes the request and makes it the agent's appearance. A failure leaves the old one whole. */
json_t *agents_dress(Exchange *exchange, Uuid agent, Request *request, Error *err);

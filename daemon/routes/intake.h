/* What the routes that take an outfit share: from the HTTP request to the appearance and back. */
#pragma once

#include "body/figure.h"
#include "daemon/http/exchange.h"

/* JSON, a form, or one file by itself. */
Request *intake_read(Exchange *exchange, Error *err);

/* Only the options that the query may carry. */
Request *intake_read_query(Exchange *exchange, Error *err);

/* The service's assets, with what they return counted against the request's memory. */
const Assets *intake_assets(Exchange *exchange);

Figure *intake_resolve(Exchange *exchange, Request *request, const Assets *assets, Error *err);
Figure *intake_bake(Exchange *exchange, Request *request, const Assets *assets, Error *err);

/* The arena holds the document. */
json_t *intake_document(const Figure *figure);

/*
 * Hands finished bakes on: to the grid if that is set up, and inline if asked. `agent` may be NULL.
 */
void intake_deliver(Exchange *exchange, const Appearance *appearance, const Uuid *agent,
                    json_t *document);

/* Adds what the request asked for to the document, and replies with it. */
bool intake_reply(Exchange *exchange, json_t *document, const Request *request, Error *err);

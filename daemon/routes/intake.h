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

/* Stores bakes that no agent is to wear, for the grace period at least. */
bool intake_keep_bakes(Exchange *exchange, const Appearance *appearance, Error *err);

/*
 * For agents or bakes that have been queued for the grid: gives the publisher a moment, and adds a
 * warning to the document if that was not enough. A viewer does not wait.
 */
void intake_await_publishing(Exchange *exchange, const Uuid *ids, size_t count,
                             const Appearance *appearance, json_t *document);

/* Adds what the request asked for to the document, and replies with it. */
bool intake_reply(Exchange *exchange, json_t *document, const Request *request, Error *err);

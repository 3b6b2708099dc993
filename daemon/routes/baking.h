/* The pipeline's steps as the routes take them: with the daemon's assets, store and publisher. */
#pragma once

#include "api/pipeline.h"
#include "daemon/http/exchange.h"

/* The service's assets, with what they return counted against the request's memory. */
const Assets *baking_assets(Exchange *exchange);

Pipeline *baking_resolve(Exchange *exchange, Request *request, const Assets *assets, Error *err);
Pipeline *baking_run(Exchange *exchange, Request *request, const Assets *assets, Error *err);

/* The arena holds the document. */
json_t *baking_document(const Pipeline *pipeline);

/* Stores bakes that no agent is to wear, for the grace period at least. */
bool baking_keep(Exchange *exchange, const Appearance *appearance, Error *err);

/*
 * For agents or bakes that have been queued for the grid: gives the publisher a moment, and adds a
 * warning to the document if that was not enough. A viewer does not wait.
 */
void baking_await_publishing(Exchange *exchange, const Uuid *ids, size_t count, json_t *document);

/* Adds what the request asked for to the document, and replies with it. */
bool baking_reply(Exchange *exchange, json_t *document, const Request *request, Error *err);

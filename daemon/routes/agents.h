/* Agents' records, for the routes that read or change them. */
#pragma once

#include "api/pipeline.h"
#include "daemon/appearance/appearance_update.h"
#include "daemon/http/exchange.h"

/* The arena holds the document. ERROR_NOT_FOUND for an agent without one. `revision` may be NULL.
 */
json_t *agents_load(Exchange *exchange, Uuid agent, int64_t *revision, Error *err);

bool agents_begin_update(Exchange *exchange, Uuid agent, AgentWriter writer,
                         AppearanceUpdate *update, Error *err);

/* Has the reply to an ERROR_STALE carry `expected`. Returns false. */
bool agents_expect_version(Exchange *exchange, int expected, const Error *err);

typedef struct {
    const Request *request;
    const Appearance *appearance;
    json_t *document;
    const Attachments *attachments;
} Dressing;

/* Bakes the request for the agent. */
bool agents_bake(Exchange *exchange, Uuid agent, Request *request, const Assets *assets,
                 Dressing *dressing, Error *err);

/*
 * Makes that the agent's appearance, or if it has been overtaken, only keeps its bakes. A failure
 * leaves the old appearance whole.
 */
bool agents_save(Exchange *exchange, AppearanceUpdate *update, const Dressing *dressing,
                 Error *err);

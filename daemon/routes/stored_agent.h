/* A stored agent, taken up again with its attachments: for its picture, its model or its size. */
#pragma once

#include "api/pipeline.h"
#include "daemon/http/exchange.h"

Pipeline *stored_agent_recall(Exchange *exchange, Request *request, Uuid agent, json_t *document,
                              Error *err);

/* The same with its bakes' recipes, so that it can be drawn. */
Pipeline *stored_agent_recall_to_draw(Exchange *exchange, Request *request, Uuid agent,
                                      json_t *document, Error *err);

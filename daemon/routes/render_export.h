/* What the routes that draw have in common. */
#pragma once

#include "api/pipeline.h"
#include "daemon/http/exchange.h"

/* The caller frees the file. */
bool render_export_draw(Exchange *exchange, Pipeline *pipeline, Product product, Buffer *file,
                        Error *err);

/* The reply is a file, so its warnings go in headers. `warnings` is as in a document. */
void render_export_add_warnings(Exchange *exchange, const json_t *warnings);

/* What the routes that draw have in common. */
#pragma once

#include "api/pipeline.h"
#include "daemon/http/exchange.h"

/* The caller frees the file. */
bool render_export_draw(Exchange *exchange, Pipeline *pipeline, Product product, Buffer *file,
                        Error *err);

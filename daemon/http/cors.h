/* Cross-origin requests from the web pages that `allowed_origins` names. */
#pragma once

#include "daemon/http/router.h"

/* Each must be a scheme and a host, and perhaps a port. */
bool cors_check_origins(const ConfigList *origins, Error *err);

bool cors_allows(const Exchange *exchange); /* whether the request's Origin is one of them */

/* The route that answers a browser's question before such a request; NULL if this is none. */
const Route *cors_preflight_route(const Exchange *exchange, const char *method);

void cors_add_headers(Exchange *exchange); /* to any reply */

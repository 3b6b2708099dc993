/* From an HTTP request's query and body to a Request. */
#pragma once

#include "api/request/request.h"
#include "daemon/http/exchange.h"

/* The body is JSON, a form, or one file by itself. */
Request *request_reader_read(Exchange *exchange, Error *err);

/* Only the options that the query may carry. */
Request *request_reader_read_query(Exchange *exchange, Error *err);

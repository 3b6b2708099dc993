/* Warnings in the headers of a reply that has no place for them, such as a file. */
#pragma once

#include "daemon/http/exchange.h"

/* `warnings` is as in a document. They are kept until warning_headers_write(). */
void warning_headers_add(Exchange *exchange, json_t *warnings);

/* Adds one for each key of the query that is not among `keys`, which ends with NULL. */
void warning_headers_check_query(Exchange *exchange, const char *const *keys);

void warning_headers_write(Exchange *exchange);

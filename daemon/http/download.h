/* Replies with content that never changes: ETag, conditions, and ranges as in RFC 9110. */
#pragma once

#include "daemon/http/exchange.h"

/* The reply's arena must hold the file. Only what is `public` may be kept by shared caches. */
bool download_reply(Exchange *exchange, const Blob *file, const char *type, bool public,
                    Error *err);

/* Replies with a file: ETag, conditions, and ranges as in RFC 9110. */
#pragma once

#include "daemon/http/exchange.h"

/* Whether the same URL can give another file later. */
typedef enum { DOWNLOAD_IMMUTABLE, DOWNLOAD_CHANGES } DownloadLife;

/* The reply's arena must hold the file. Only a public exchange's may be kept by shared caches. */
bool download_reply(Exchange *exchange, const Blob *file, const char *type, DownloadLife life,
                    Error *err);

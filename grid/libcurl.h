/*
 * libcurl, loaded when it is first needed. With the thirty libraries that it needs, linking it
 * would take 12 ms more at the start of every command of `kiln`.
 */
#pragma once

#include <curl/curl.h>

#include "core/base/error.h"

/* clang-format off */
#define LIBCURL_FUNCTIONS(EACH)                                                                   \
    EACH(easy_cleanup) EACH(easy_getinfo) EACH(easy_header) EACH(easy_init) EACH(easy_perform)    \
    EACH(easy_setopt) EACH(easy_strerror) EACH(slist_append) EACH(slist_free_all)                \
    EACH(easy_reset) EACH(free) EACH(global_cleanup) EACH(global_init) EACH(url) EACH(url_cleanup) \
    EACH(url_get) EACH(url_set)
/* clang-format on */

#define LIBCURL_POINTER(name) __typeof__(curl_##name) *(name);

/* libcurl.easy_init() is curl_easy_init(), and so on, once libcurl_load() has succeeded. */
extern struct Libcurl {
    LIBCURL_FUNCTIONS(LIBCURL_POINTER)
} libcurl;

bool libcurl_load(Error *err); /* before any thread uses it */

/* A multipart/form-data body, as its parts. */
#pragma once

#include "daemon/http/exchange.h"

enum { FORM_PART_LIMIT = 2048 };

typedef struct {
    const char *name;
    const char *file_name; /* NULL for a plain field */
    Bytes content;
} FormPart;

bool form_parse(Exchange *exchange, FormPart **parts, size_t *count, Error *err);

/* For routes that take one file: the body itself, or the only part of a form. */
bool form_only_file(Exchange *exchange, Bytes *file, Error *err);

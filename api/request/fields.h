/* The JSON form of a request. */
#pragma once

#include <jansson.h>

#include "api/request/fields_use.h"
#include "api/request/request.h"

/* Errors name the field. A null value is the same as none; an unknown key is refused. */
bool fields_read(Request *request, const json_t *object, Error *err);

/* An attachment in the form that fields_read() takes. Returns a new reference. */
json_t *fields_describe_attachment(const Attachment *attachment);

/* One field from a form or a query, where a string needs no quotes. */
bool fields_read_text(Request *request, const char *key, Bytes text, Error *err);

/* Adds a warning for each field that the request was given, and that this use has no need of. */
void fields_warn_of_unused(Request *request, FieldsUse use);

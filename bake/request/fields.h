/* The JSON form of a request. */
#pragma once

#include <jansson.h>

#include "bake/request/request.h"

bool fields_knows(const char *key);

/* Errors name the field. A null value is the same as none; an unknown key is refused. */
bool fields_read_one(Request *request, const char *key, const json_t *value, Error *err);
bool fields_read(Request *request, const json_t *object, Error *err);

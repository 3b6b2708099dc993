/* What the project adds to jansson: limits, text in any encoding, and a few kinds of value. */
#pragma once

#include <jansson.h>

#include "core/base/arena.h"
#include "core/base/error.h"
#include "core/base/vector.h"

enum { JSON_DEPTH_LIMIT = 32, JSON_VALUE_LIMIT = 20000 };
enum { JSON_VALUE_COST = 320 }; /* the most that jansson takes for a value, its text aside */

/* The arena owns the result. Strings may hold NULs; a repeated key is an error. */
json_t *json_parse(Arena *arena, Bytes file, Error *err);

json_t *json_give(Arena *arena, json_t *value); /* the arena takes over the reference */
Bytes json_bytes(const json_t *string);
Uuid json_get_uuid(const json_t *object, const char *key); /* null unless the member is one */
const char *json_get_string(const json_t *object, const char *key); /* likewise "" */
json_int_t json_get_integer(const json_t *object, const char *key); /* likewise 0 */

/* Jansson's loop macros want a mutable object, but do not change it. */
#define EACH_MEMBER(object, key, value) json_object_foreach ((json_t *)(object), key, value)

/* New values. */
json_t *json_text(const char *text); /* any bytes; what is not UTF-8 is repaired */
json_t *json_uuid(Uuid id);
json_t *json_float(float value); /* 0.45f is written 0.45 */
json_t *json_vector(const float value[3]);
json_t *json_vec3(Vec3 value);
json_t *json_count(size_t count);
json_t *json_base64(Bytes bytes);
json_t *json_byte_array(Bytes bytes); /* of numbers */

/* Ends with a newline. Pretty text is indented, but keeps an array of numbers on one line. */
void json_write(Buffer *out, const json_t *value, bool pretty);

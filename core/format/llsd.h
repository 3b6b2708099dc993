/*
 * LLSD, Linden's structured data, held as JSON values. A UUID, date or URI becomes its text, and
 * binary data a string of raw bytes, to be read with json_bytes().
 */
#pragma once

#include <jansson.h>

#include "core/base/arena.h"
#include "core/base/cursor.h"
#include "core/base/error.h"
#include "core/format/xml.h"

enum { LLSD_DEPTH_LIMIT = 96, LLSD_VALUE_LIMIT = 100000 };

/* The arena owns the results. */
json_t *llsd_parse_xml(Arena *arena, Bytes file, Error *err);
json_t *llsd_parse_binary(Arena *arena, Cursor *in, Error *err); /* stops after one value */
json_t *llsd_parse_notation(Arena *arena, Bytes text, Error *err);

/* An <llsd> element within other XML. */
json_t *llsd_read_xml(Arena *arena, const XmlNode *root, Error *err);

/* JSON has one kind of string, so the caller says what each member's is. */
typedef enum { LLSD_STRING, LLSD_UUID, LLSD_BASE64 } LlsdStringType;
typedef LlsdStringType LlsdTypeOf(const char *key);

void llsd_write_xml(Buffer *out, const json_t *value, LlsdTypeOf *type_of);

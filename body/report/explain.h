/* Any supported file, explained as JSON. These return new references. */
#pragma once

#include <jansson.h>

#include "core/character/character.h"

/* With `message`, the file is a packet or the bare body of the message of that name. */
json_t *explain(Arena *arena, const Character *character, const char *message, Bytes file,
                Error *err);

/* One for each format that body/ reads. */
json_t *explain_llm(Arena *arena, Bytes file, Error *err);
json_t *explain_mesh(Arena *arena, Bytes file, Error *err);
json_t *explain_animation(Arena *arena, Bytes file, Error *err);
json_t *explain_bvh(Arena *arena, Bytes file, Error *err);
json_t *explain_clip(Arena *arena, Bytes file, Error *err);

/* A key costs hundreds of bytes as JSON, so past this many only their numbers are given. */
enum { EXPLAIN_LISTED_KEY_LIMIT = 100000 };

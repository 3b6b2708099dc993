/* Private to inspection: the formats that have a file of their own. Each returns a new reference.
 */
#pragma once

#include <jansson.h>

#include "core/character/character.h"

/* A key costs hundreds of bytes as JSON, so past this many only their numbers are given. */
enum { INSPECT_LISTED_KEY_LIMIT = 100000 };

/* A captured packet; or, given the message's name, its bare body. */
json_t *inspect_message(Arena *arena, const Character *character, const char *name, Bytes file,
                        Error *err);

json_t *inspect_llm(Arena *arena, Bytes file, Error *err);
json_t *inspect_mesh(Arena *arena, Bytes file, Error *err);
json_t *inspect_animation(Arena *arena, Bytes file, Error *err);
json_t *inspect_bvh(Arena *arena, Bytes file, Error *err);
json_t *inspect_clip(Arena *arena, Bytes file, Error *err);
json_t *inspect_object(Arena *arena, Bytes file, Error *err);
json_t *inspect_material(Arena *arena, Bytes file, Error *err);
json_t *inspect_notecard(Arena *arena, Bytes file, Error *err);

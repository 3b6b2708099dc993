/* The files that go into a bake, explained as JSON. body/report/explain.h adds all others. */
#pragma once

#include <jansson.h>

#include "core/character/character.h"

/* The character gives params their names. Returns a new reference. */
json_t *inspect(Arena *arena, const Character *character, Bytes file, Error *err);

/* A captured packet; or, given the message's name, its bare body. */
json_t *inspect_message(Arena *arena, const Character *character, const char *name, Bytes file,
                        Error *err);

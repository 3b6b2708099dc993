/* Any supported file, explained as JSON. */
#pragma once

#include <jansson.h>

#include "bake/asset/iar.h"
#include "core/character/character.h"

/*
 * The character gives params their names. With `message`, the file is a packet or the bare body of
 * the message of that name. Returns a new reference.
 */
json_t *inspect(Arena *arena, const Character *character, const char *message, Bytes file,
                Error *err);

json_t *inspect_archive(const Iar *iar);     /* a new reference */
size_t inspect_archive_cost(const Iar *iar); /* the memory to make and send that */

/*
 * The seven appearance messages, to and from JSON objects with the template's own names:
 * {"AgentData": {"AgentID": "...", ...}, "WearableData": [{...}, ...]}. A repeated block is an
 * array, a vector is three numbers, and a field of variable length is base64.
 */
#pragma once

#include <jansson.h>

#include "core/wire/packet.h"

const char *message_name(uint16_t number); /* NULL if it is none of the seven */

/* Takes a whole packet or a bare body. The arena owns the result. */
json_t *message_read(Arena *arena, const char *name, Bytes bytes, Error *err);

/*
 * Makes a reliable packet, for packet_write() or for its body. A missing field is zero. Repeated
 * blocks that are missing at the end are left out, as old senders do.
 */
bool message_build(Arena *arena, const char *name, const json_t *blocks, Packet *packet,
                   Error *err);

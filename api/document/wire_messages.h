/*
 * The UDP messages that say what an appearance document says. They need nothing but the document,
 * so a stored one serves too.
 */
#pragma once

#include <jansson.h>

#include "api/request/request.h"

/* Adds AgentSetAppearance and AvatarAppearance. */
bool wire_messages_add(json_t *document, const Character *character, const Request *request,
                       Error *err);

/* Adds the shorter vector that old clients send. */
void wire_messages_add_legacy_vector(json_t *document);

/* Answers an AgentCachedTexture: a packet with a packet, a body with a body. NULL: all misses. */
bool wire_messages_answer_cached_textures(Arena *arena, const json_t *document, Bytes query,
                                          Buffer *out, Error *err);

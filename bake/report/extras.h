/*
 * What is derived from an appearance document on request. It needs nothing but the document, so
 * it serves stored ones too.
 */
#pragma once

#include <jansson.h>

#include "bake/appearance.h"

/* Adds the legacy vector and the wire messages, if the request asks for them. */
bool extras_add(json_t *document, const Character *character, const Request *request, Error *err);

/* Adds the files that the request wants inline. The appearance must hold them. */
void extras_add_files(json_t *document, const Appearance *appearance);

/* Answers an AgentCachedTexture: a packet with a packet, a body with a body. NULL: all misses. */
bool extras_answer_cached_textures(Arena *arena, const json_t *document, Bytes query, Buffer *out,
                                   Error *err);

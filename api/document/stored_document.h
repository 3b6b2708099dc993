/* An appearance document that was stored earlier, perhaps by another release, read back. */
#pragma once

#include <jansson.h>

#include "api/request/request.h"

/* Gives it the members that it lacks because an earlier release wrote it. */
void stored_document_upgrade(json_t *document, const Character *character);

/* Warns if it was made with another character than this one. */
void stored_document_check_character(const json_t *document, const Character *character,
                                     Warnings *warnings);

/* Fills in the avatar, from the vector alone, and the bakes' states and ids. Each is final, except
 * for eyes and hair that had no texture. */
bool stored_document_read_appearance(const json_t *document, const Character *character,
                                     Appearance *appearance, Error *err);

/* Adds its attachments to the request's. */
bool stored_document_read_attachments(const json_t *document, Request *request, Error *err);

/* Changes whenever a portrait of it would, as long as the assets are the same. */
Digest stored_document_look(const json_t *document, const Character *character);

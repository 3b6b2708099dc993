/* What a character offers, as JSON. These return new references. */
#pragma once

#include <jansson.h>

#include "core/character/character.h"

/* Its slots, and its sliders in the order of the vector. */
json_t *character_document_describe(const Character *character);

/* pool may be NULL. */
json_t *character_document_archetypes(const Character *character, const Genepool *pool);

/* The appearance document. */
#pragma once

#include <jansson.h>

#include "bake/appearance.h"

/* How the document points at a bake's files. */
typedef struct {
    unsigned outputs;
    const char *url_prefix; /* before a bake's id; NULL for files named after their slot */
} DocumentLinks;

/* These return new references. */
json_t *document_of(const Appearance *appearance, DocumentLinks links);
json_t *document_character(const Character *character);
json_t *document_warnings(const Warnings *warnings);

/* Gives a stored document the members that it lacks because an earlier release wrote it. */
void document_upgrade(json_t *document, const Character *character);

/* Warns if a stored document was made with another character than this one. */
void document_check_character(const json_t *document, const Character *character,
                              Warnings *warnings);

void document_add_warnings(json_t *document, const Warnings *warnings);

/* The appearance document. */
#pragma once

#include <jansson.h>

#include "api/request/request.h"

/* How the document points at a bake's files. */
typedef struct {
    unsigned outputs;
    const char *url_prefix; /* before a bake's id; NULL for files named after their slot */
} DocumentLinks;

/* These return new references. */
json_t *document_of(const Request *request, const Figure *figure, DocumentLinks links);
json_t *document_character(const Character *character);
json_t *document_warnings(const Warnings *warnings);

/* Adds those of the appearance's files that are among the outputs, in base64. */
void document_add_files(json_t *document, const Appearance *appearance, unsigned outputs);

void document_add_warnings(json_t *document, const Warnings *warnings);

/*
 * The one path from a request to its result, for the command line and the daemon alike. A caller
 * resolves or recalls, may bake, and then describes or draws.
 */
#pragma once

#include "api/document/document.h"

typedef struct {
    Request *request; /* whose arena holds all of this, and whose warnings grow */
    Appearance *appearance;
    Figure *figure;
} Pipeline;

/* Everything that needs no textures: the outfit, its params, the attachments and the size. */
Pipeline *pipeline_resolve(Request *request, const Character *character, const Assets *assets,
                           Error *err);

/* The same from a stored document, as a viewer would see it. Its bakes have ids but no recipes. */
Pipeline *pipeline_recall(Request *request, const json_t *document, const Character *character,
                          const Assets *assets, Error *err);

bool pipeline_bake(Pipeline *pipeline, const Baker *baker, AppearanceMaker *make, void *context,
                   Error *err);

/* The appearance document, as it can be stored. The request's arena holds it. */
json_t *pipeline_describe(const Pipeline *pipeline, DocumentLinks links);

/* Adds what is only for this caller to a new or stored document: wire messages, the old vector. */
bool pipeline_add_requested(json_t *document, const Request *request, const Character *character,
                            Error *err);

typedef enum { PRODUCT_EXPORT, PRODUCT_PORTRAIT } Product;

/* Makes a .glb or a PNG. The caller frees the file, which is charged to the request's allowance. */
bool pipeline_draw(Pipeline *pipeline, Product product, const BaseBody *body, const Baker *baker,
                   Buffer *file, Error *err);

/* From a figure to a .glb or a portrait. The request says how. */
#pragma once

#include "body/figure.h"
#include "body/mesh/base_body.h"

typedef enum { PRODUCT_EXPORT, PRODUCT_PORTRAIT } Product;

enum { STUDIO_TEXTURE_LIMIT = 64 };

/*
 * Bakes what has no recipe yet, fetches poses and textures, and does the rest on the baker's
 * workers. The caller frees the result, which is charged to the request's allowance.
 */
bool studio_make(Product product, const Figure *figure, const BaseBody *body, const Baker *baker,
                 Buffer *result, Error *err);

/* A surface's material in glTF's terms. */
#pragma once

#include <jansson.h>

#include "body/scene/surface.h"

#define GLTF_UNLIT "KHR_materials_unlit"
#define GLTF_SPECULAR "KHR_materials_specular"

/* Each is a textureInfo object, or NULL. */
typedef struct {
    json_t *colour, *details[DETAIL_COUNT];
} GltfTextures;

/* It has no name, so that equal looks are equal. Takes over the textures' references. */
json_t *gltf_material_of(const Surface *surface, GltfTextures textures);

/* For ALPHA_EMISSIVE: the texture times its alpha, as a new image. */
Image *gltf_material_emission(const Image *texture);

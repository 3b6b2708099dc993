#include "body/gltf/gltf_material.h"

#include "core/format/json.h"

static json_t *linear_colour(const Surface *surface)
{
    const float *colour = surface->material.colour;
    json_t *factor = json_array();
    for (int c = 0; c < IMAGE_RGB; c++) {
        float shown = surface->texture ? colour[c] : colour[c] * SURFACE_GREY;
        json_array_append_new(factor, json_float(powf(shown, MATERIAL_GAMMA)));
    }
    return factor;
}

static void set_alpha_mode(json_t *material, const Surface *surface)
{
    const char *mode = "BLEND";
    if (surface_is_opaque(surface)) {
        mode = "OPAQUE";
    } else if (surface->material.alpha_mode == ALPHA_MASK) {
        mode = "MASK";
        json_object_set_new(material, "alphaCutoff", json_float(surface->material.cutoff));
    }
    json_object_set_new(material, "alphaMode", json_string(mode));
}

static void set_emission(json_t *material, const Surface *surface, json_t *texture)
{
    Vec3 emission = vec_of(surface->material.finish.emission);
    if (surface->material.alpha_mode == ALPHA_EMISSIVE)
        json_object_set_new(material, "emissiveFactor", linear_colour(surface));
    else if (vec_length(emission) > 0)
        json_object_set_new(material, "emissiveFactor", json_vec3(emission));
    json_object_update_new(material, json_pack("{so*}", "emissiveTexture", texture));
}

/* glTF has one reflectance for all that is no metal, and an extension that multiplies it. */
static void set_extension(json_t *material, const Material *look, json_t *specular_map)
{
    Vec3 factor = vec_scale(vec_of(look->finish.reflectance), 1 / FINISH_PBR_REFLECTANCE);
    bool is_usual = vec_length(vec_sub(factor, (Vec3){1, 1, 1})) < 1e-4F;
    if (look->fullbright)
        json_object_set_new(material, "extensions", json_pack("{s{}}", GLTF_UNLIT));
    else if (!is_usual || specular_map)
        json_object_set_new(material, "extensions",
                            json_pack("{s{so sO*}}", GLTF_SPECULAR, "specularColorFactor",
                                      json_vec3(factor), "specularColorTexture", specular_map));
    json_decref(specular_map);
}

json_t *gltf_material_of(const Surface *surface, GltfTextures textures)
{
    const Material *look = &surface->material;
    json_t *colour = linear_colour(surface);
    json_array_append_new(colour, json_float(look->colour[PLANE_ALPHA]));
    json_t *shading = json_pack(
        "{so so so so* sO*}", "metallicFactor", json_float(look->finish.metal), "roughnessFactor",
        json_float(look->finish.roughness), "baseColorFactor", colour, "baseColorTexture",
        textures.colour, "metallicRoughnessTexture", textures.details[DETAIL_METAL]);
    json_t *material = json_pack("{so sb so* so*}", "pbrMetallicRoughness", shading, "doubleSided",
                                 look->two_sided, "normalTexture", textures.details[DETAIL_NORMAL],
                                 "occlusionTexture", textures.details[DETAIL_METAL]);
    set_alpha_mode(material, surface);
    set_emission(material, surface, textures.details[DETAIL_EMISSION]);
    set_extension(material, look, textures.details[DETAIL_SPECULAR]);
    return material;
}

Image *gltf_material_emission(const Image *texture)
{
    ImageShape shape = {texture->shape.width, texture->shape.height, IMAGE_RGB};
    Image *emission = image_new(shape);
    const uint8_t *alpha = image_alpha_plane(texture);
    for (int c = 0; c < IMAGE_RGB; c++) {
        const uint8_t *colour = image_colour_plane(texture, c);
        for (size_t i = 0; i < image_area(shape); i++) {
            float share = alpha ? sqrtf((float)alpha[i] / UINT8_MAX) : 1;
            emission->planes[c][i] = (uint8_t)lroundf((float)colour[i] * share);
        }
    }
    return emission;
}

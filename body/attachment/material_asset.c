#include "body/attachment/material_asset.h"

#include <string.h>

#include "core/format/json.h"
#include "core/format/llsd.h"

/* The defaults of glTF. */
static const MaterialAsset blank = {
    .is_pbr = true,
    .cutoff = 0.5F,
    .details = {{.scale = {1, 1}}, {.scale = {1, 1}}, {.scale = {1, 1}}},
    .base = {.scale = {1, 1}},
    .linear_colour = {1, 1, 1, 1},
    .metal = 1,
    .roughness = 1,
};

const MaterialAsset *material_asset_builtin(Uuid id)
{
    static const Uuid blank_id = UUID_INIT(0x968cbad0, 0x4dad, 0xd64e, 0x71b5, 0x72bf13ad051a);
    return uuid_equal(id, blank_id) ? &blank : NULL;
}

/* These leave what they are given as it is, where the value is absent or of another type. */
static void read_number(const json_t *value, float *number)
{
    if (json_is_number(value))
        *number = (float)CLAMP(json_number_value(value), -1e6, 1e6);
}

static void read_numbers(const json_t *array, float *numbers, size_t count)
{
    for (size_t i = 0; i < count; i++)
        read_number(json_array_get(array, i), &numbers[i]);
}

static float share_of_byte(const json_t *value, float usual)
{
    read_number(value, &usual);
    return CLAMP(usual, 0.0F, (float)UINT8_MAX) / UINT8_MAX;
}

/* The old kind counts in ten-thousandths. */
static float read_fixed(const json_t *map, const char *prefix, const char *name, float usual)
{
    enum { ONE = 10000 };
    char key[32];
    snprintf(key, sizeof key, "%s%s", prefix, name);
    float value = usual * ONE;
    read_number(json_object_get(map, key), &value);
    return value / ONE;
}

static PlacedTexture read_old_texture(const json_t *map, const char *key, const char *prefix)
{
    return (PlacedTexture){
        json_get_uuid(map, key),
        {read_fixed(map, prefix, "OffsetX", 0), read_fixed(map, prefix, "OffsetY", 0)},
        {read_fixed(map, prefix, "RepeatX", 1), read_fixed(map, prefix, "RepeatY", 1)},
        read_fixed(map, prefix, "Rotation", 0),
    };
}

MaterialAsset material_asset_read_old(const json_t *map)
{
    enum { USUAL_GLOSS = 51 };
    const json_t *mode = json_object_get(map, "DiffuseAlphaMode");
    json_int_t number = json_is_integer(mode) ? json_integer_value(mode) : ALPHA_BLEND;
    MaterialAsset asset = {
        .alpha_mode = number >= 0 && number < ALPHA_MODE_COUNT ? (AlphaMode)number : ALPHA_BLEND,
        .cutoff = share_of_byte(json_object_get(map, "AlphaMaskCutoff"), 0),
        .details[DETAIL_NORMAL] = read_old_texture(map, "NormMap", "Norm"),
        .details[DETAIL_SPECULAR] = read_old_texture(map, "SpecMap", "Spec"),
        .gloss = share_of_byte(json_object_get(map, "SpecExp"), USUAL_GLOSS),
        .environment = share_of_byte(json_object_get(map, "EnvIntensity"), 0),
    };
    const json_t *colour = json_object_get(map, "SpecColor");
    for (size_t c = 0; c < COUNT_OF(asset.specular); c++)
        asset.specular[c] = share_of_byte(json_array_get(colour, c), UINT8_MAX);
    return asset;
}

static const json_t *element_at(const json_t *root, const char *list, const json_t *index)
{
    if (!json_is_integer(index))
        return NULL;
    return json_array_get(json_object_get(root, list), (size_t)json_integer_value(index));
}

static void read_texture(const json_t *root, const json_t *info, PlacedTexture *placed)
{
    const json_t *texture = element_at(root, "textures", json_object_get(info, "index"));
    placed->id =
        json_get_uuid(element_at(root, "images", json_object_get(texture, "source")), "uri");
    const json_t *transform =
        json_object_get(json_object_get(info, "extensions"), "KHR_texture_transform");
    read_numbers(json_object_get(transform, "offset"), placed->offset, 2);
    read_numbers(json_object_get(transform, "scale"), placed->scale, 2);
    read_number(json_object_get(transform, "rotation"), &placed->rotation);
}

/* Viewers take the occlusion from the texture of metal and roughness, whatever else is named. */
static MaterialAsset read_pbr(const json_t *root)
{
    const json_t *material = json_array_get(json_object_get(root, "materials"), 0);
    const json_t *shading = json_object_get(material, "pbrMetallicRoughness");
    MaterialAsset asset = blank;
    read_texture(root, json_object_get(shading, "baseColorTexture"), &asset.base);
    read_texture(root, json_object_get(material, "normalTexture"), &asset.details[DETAIL_NORMAL]);
    read_texture(root, json_object_get(shading, "metallicRoughnessTexture"),
                 &asset.details[DETAIL_METAL]);
    read_texture(root, json_object_get(material, "emissiveTexture"),
                 &asset.details[DETAIL_EMISSION]);
    read_numbers(json_object_get(shading, "baseColorFactor"), asset.linear_colour, 4);
    read_numbers(json_object_get(material, "emissiveFactor"), asset.emission, 3);
    read_number(json_object_get(shading, "metallicFactor"), &asset.metal);
    read_number(json_object_get(shading, "roughnessFactor"), &asset.roughness);
    read_number(json_object_get(material, "alphaCutoff"), &asset.cutoff);
    asset.two_sided = json_is_true(json_object_get(material, "doubleSided"));
    const char *mode = json_get_string(material, "alphaMode");
    if (strcmp(mode, "BLEND") == 0)
        asset.alpha_mode = ALPHA_BLEND;
    else if (strcmp(mode, "MASK") == 0)
        asset.alpha_mode = ALPHA_MASK;
    return asset;
}

bool material_asset_parse(Arena *arena, Bytes file, MaterialAsset *asset, Error *err)
{
    bool is_binary = bytes_start_with(file, BYTES_LITERAL("{")) ||
                     bytes_start_with(file, BYTES_LITERAL("<? LLSD"));
    const json_t *map = is_binary ? llsd_parse_binary(arena, &(Cursor){.rest = file}, err)
                                  : llsd_parse_xml(arena, file, err);
    if (!map)
        return false;
    if (!json_is_object(map))
        return FAIL(err, ERROR_INVALID, "a material must be an LLSD map");
    const json_t *data = json_object_get(map, "data");
    if (!data) {
        *asset = material_asset_read_old(map);
        return true;
    }
    const json_t *gltf = json_parse(arena, json_bytes(data), err);
    if (!gltf)
        return FAIL_IN(err, "the material's glTF");
    *asset = read_pbr(gltf);
    return true;
}

static void override_texture(const json_t *changes, size_t place, PlacedTexture *placed)
{
    static const Uuid no_texture = UUID_INIT(0xffffffff, 0xffff, 0xffff, 0xffff, 0xffffffffffff);
    Uuid id;
    const json_t *named = json_array_get(json_object_get(changes, "tex"), place);
    if (uuid_parse(json_bytes(named), &id) && !uuid_is_null(id))
        placed->id = uuid_equal(id, no_texture) ? (Uuid){0} : id;
    const json_t *transform = json_array_get(json_object_get(changes, "ti"), place);
    read_numbers(json_object_get(transform, "o"), placed->offset, 2);
    read_numbers(json_object_get(transform, "s"), placed->scale, 2);
    read_number(json_object_get(transform, "r"), &placed->rotation);
}

bool material_asset_override(Arena *arena, Bytes changes, MaterialAsset *asset, Error *err)
{
    const json_t *map = llsd_parse_notation(arena, changes, err);
    if (!map)
        return false;
    PlacedTexture *const textures[] = {&asset->base, &asset->details[DETAIL_NORMAL],
                                       &asset->details[DETAIL_METAL],
                                       &asset->details[DETAIL_EMISSION]};
    for (size_t i = 0; i < COUNT_OF(textures); i++)
        override_texture(map, i, textures[i]);
    read_numbers(json_object_get(map, "bc"), asset->linear_colour, 4);
    read_numbers(json_object_get(map, "ec"), asset->emission, 3);
    read_number(json_object_get(map, "mf"), &asset->metal);
    read_number(json_object_get(map, "rf"), &asset->roughness);
    read_number(json_object_get(map, "ac"), &asset->cutoff);
    if (json_is_integer(json_object_get(map, "am")))
        asset->alpha_mode = (AlphaMode)CLAMP(json_get_integer(map, "am"), ALPHA_NONE, ALPHA_MASK);
    if (json_is_boolean(json_object_get(map, "ds")))
        asset->two_sided = json_is_true(json_object_get(map, "ds"));
    return true;
}

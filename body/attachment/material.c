#include "body/attachment/material.h"

#include <math.h>
#include <string.h>

#include "core/format/json.h"
#include "core/format/llsd.h"

MaterialAsset material_read_old(const json_t *map)
{
    const json_t *mode = json_object_get(map, "DiffuseAlphaMode");
    json_int_t number = json_is_integer(mode) ? json_integer_value(mode) : ALPHA_BLEND;
    json_int_t cutoff = json_get_integer(map, "AlphaMaskCutoff");
    return (MaterialAsset){
        .alpha_mode = number >= 0 && number < ALPHA_MODE_COUNT ? (AlphaMode)number : ALPHA_BLEND,
        .cutoff = (float)CLAMP(cutoff, 0, UINT8_MAX) / UINT8_MAX,
    };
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

static const json_t *element_at(const json_t *root, const char *list, const json_t *index)
{
    if (!json_is_integer(index))
        return NULL;
    return json_array_get(json_object_get(root, list), (size_t)json_integer_value(index));
}

static void read_base_texture(const json_t *root, const json_t *info, MaterialAsset *asset)
{
    const json_t *texture = element_at(root, "textures", json_object_get(info, "index"));
    asset->texture =
        json_get_uuid(element_at(root, "images", json_object_get(texture, "source")), "uri");
    const json_t *transform =
        json_object_get(json_object_get(info, "extensions"), "KHR_texture_transform");
    read_numbers(json_object_get(transform, "offset"), asset->offset, 2);
    read_numbers(json_object_get(transform, "scale"), asset->scale, 2);
    read_number(json_object_get(transform, "rotation"), &asset->rotation);
}

static MaterialAsset read_pbr(const json_t *root)
{
    const json_t *material = json_array_get(json_object_get(root, "materials"), 0);
    const json_t *shading = json_object_get(material, "pbrMetallicRoughness");
    MaterialAsset asset = {
        .is_pbr = true, .cutoff = 0.5F, .linear_colour = {1, 1, 1, 1}, .scale = {1, 1}};
    read_base_texture(root, json_object_get(shading, "baseColorTexture"), &asset);
    read_numbers(json_object_get(shading, "baseColorFactor"), asset.linear_colour, 4);
    read_number(json_object_get(material, "alphaCutoff"), &asset.cutoff);
    asset.two_sided = json_is_true(json_object_get(material, "doubleSided"));
    const char *mode = json_get_string(material, "alphaMode");
    if (strcmp(mode, "BLEND") == 0)
        asset.alpha_mode = ALPHA_BLEND;
    else if (strcmp(mode, "MASK") == 0)
        asset.alpha_mode = ALPHA_MASK;
    return asset;
}

bool material_parse(Arena *arena, Bytes file, MaterialAsset *asset, Error *err)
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
        *asset = material_read_old(map);
        return true;
    }
    const json_t *gltf = json_parse(arena, json_bytes(data), err);
    if (!gltf)
        return FAIL_IN(err, "the material's glTF");
    *asset = read_pbr(gltf);
    return true;
}

bool material_override(Arena *arena, Bytes changes, MaterialAsset *asset, Error *err)
{
    static const Uuid no_texture = UUID_INIT(0xffffffff, 0xffff, 0xffff, 0xffff, 0xffffffffffff);
    const json_t *map = llsd_parse_notation(arena, changes, err);
    if (!map)
        return false;
    Uuid texture;
    if (uuid_parse(json_bytes(json_array_get(json_object_get(map, "tex"), 0)), &texture) &&
        !uuid_is_null(texture))
        asset->texture = uuid_equal(texture, no_texture) ? (Uuid){0} : texture;
    read_numbers(json_object_get(map, "bc"), asset->linear_colour, 4);
    read_number(json_object_get(map, "ac"), &asset->cutoff);
    if (json_is_integer(json_object_get(map, "am")))
        asset->alpha_mode = (AlphaMode)CLAMP(json_get_integer(map, "am"), ALPHA_NONE, ALPHA_MASK);
    if (json_is_boolean(json_object_get(map, "ds")))
        asset->two_sided = json_is_true(json_object_get(map, "ds"));
    const json_t *transform = json_array_get(json_object_get(map, "ti"), 0);
    read_numbers(json_object_get(transform, "o"), asset->offset, 2);
    read_numbers(json_object_get(transform, "s"), asset->scale, 2);
    read_number(json_object_get(transform, "r"), &asset->rotation);
    return true;
}

Material material_plain(Uuid texture)
{
    return (Material){texture, {1, 1, 1, 1}, ALPHA_BLEND, .map = {{1, 0, 0}, {0, 1, 0}}};
}

/* The texture turns about its middle, and is then scaled and moved. */
static UvMap map_of_face(const TextureFace *face)
{
    float cosine = cosf(face->rotation);
    float sine = sinf(face->rotation);
    UvMap map = {{cosine * face->scale[0], sine * face->scale[0]},
                 {-sine * face->scale[1], cosine * face->scale[1]}};
    map.u[2] = face->offset[0] + (1 - map.u[0] - map.u[1]) / 2;
    map.v[2] = face->offset[1] + (1 - map.v[0] - map.v[1]) / 2;
    return map;
}

/* glTF scales, turns and moves about the top left corner, with V running downwards. */
static UvMap map_of_pbr(const MaterialAsset *asset)
{
    float cosine = cosf(asset->rotation);
    float sine = sinf(asset->rotation);
    const float *scale = asset->scale;
    return (UvMap){
        {cosine * scale[0], -sine * scale[1], sine * scale[1] + asset->offset[0]},
        {sine * scale[0], cosine * scale[1], 1 - cosine * scale[1] - asset->offset[1]},
    };
}

static Material material_of_pbr(const TextureFace *face, const MaterialAsset *asset)
{
    Material material = {
        .texture = uuid_is_null(asset->texture) ? TEXTURE_WHITE : asset->texture,
        .alpha_mode = asset->alpha_mode,
        .cutoff = CLAMP(asset->cutoff, 0.0F, 1.0F),
        .two_sided = asset->two_sided,
        .planar = face->planar,
        .map = map_of_pbr(asset),
    };
    for (int c = 0; c < 3; c++)
        material.colour[c] = powf(CLAMP(asset->linear_colour[c], 0.0F, 1.0F), 1 / MATERIAL_GAMMA);
    material.colour[3] =
        asset->alpha_mode == ALPHA_NONE ? 1 : CLAMP(asset->linear_colour[3], 0.0F, 1.0F);
    return material;
}

Material material_of_face(const TextureFace *face, const MaterialAsset *asset)
{
    if (asset && asset->is_pbr)
        return material_of_pbr(face, asset);
    Material material = material_plain(face->texture);
    for (int c = 0; c < 4; c++)
        material.colour[c] = (float)face->colour[c] / UINT8_MAX;
    material.fullbright = face->fullbright;
    material.planar = face->planar;
    material.map = map_of_face(face);
    if (asset && face->colour[3] == UINT8_MAX) {
        material.alpha_mode = asset->alpha_mode;
        material.cutoff = asset->cutoff;
    }
    return material;
}

/* An "invisiprim" once hid what lay behind it. Viewers now just leave it out. */
bool material_is_drawn(const Material *material)
{
    static const Uuid invisiprims[] = {
        UUID_INIT(0xe97cf410, 0x8e61, 0x7005, 0xec06, 0x629eba4cd1fb),
        UUID_INIT(0x38b86f85, 0x2575, 0x52a9, 0xa531, 0x23108d8da837),
    };
    bool is_invisiprim =
        uuid_find(invisiprims, COUNT_OF(invisiprims), material->texture) < COUNT_OF(invisiprims);
    return material->colour[3] > 0 && !is_invisiprim;
}

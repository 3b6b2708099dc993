#include "body/attachment/material.h"

#include <math.h>

#include "core/avatar/slot.h"

/* Viewers give plain faces no highlight. A faint, broad one shows the form of what is dark. */
#define PLAIN_ROUGHNESS 0.58F
#define PLAIN_REFLECTANCE 0.014F

Material material_plain(Uuid texture)
{
    return (Material){
        texture,
        {1, 1, 1, 1},
        ALPHA_BLEND,
        .map = UV_MAP_IDENTITY,
        .finish = {PLAIN_ROUGHNESS, 0, {PLAIN_REFLECTANCE, PLAIN_REFLECTANCE, PLAIN_REFLECTANCE}},
    };
}

void material_cut_as_body(Material *material)
{
    material->alpha_mode = ALPHA_MASK;
    material->cutoff = 0.2F;
}

typedef UvMap Placing(const PlacedTexture *texture);

/* The texture turns about its middle, and is then scaled and moved. */
static UvMap place_as_face(const PlacedTexture *texture)
{
    float cosine = cosf(texture->rotation);
    float sine = sinf(texture->rotation);
    UvMap map = {{cosine * texture->scale[0], sine * texture->scale[0]},
                 {-sine * texture->scale[1], cosine * texture->scale[1]}};
    map.u[2] = texture->offset[0] + (1 - map.u[0] - map.u[1]) / 2;
    map.v[2] = texture->offset[1] + (1 - map.v[0] - map.v[1]) / 2;
    return map;
}

/* glTF scales, turns and moves about the top left corner, with V running downwards. */
static UvMap place_as_pbr(const PlacedTexture *texture)
{
    float cosine = cosf(texture->rotation);
    float sine = sinf(texture->rotation);
    const float *scale = texture->scale;
    return (UvMap){
        {cosine * scale[0], -sine * scale[1], sine * scale[1] + texture->offset[0]},
        {sine * scale[0], cosine * scale[1], 1 - cosine * scale[1] - texture->offset[1]},
    };
}

/* From where `first` leads to where `second` does. */
static UvMap map_between(UvMap first, UvMap second)
{
    float determinant = first.u[0] * first.v[1] - first.u[1] * first.v[0];
    UvMap back = {{first.v[1] / determinant, -first.u[1] / determinant},
                  {-first.v[0] / determinant, first.u[0] / determinant}};
    Uv across = uv_map_step(&second, uv_map_step(&back, (Uv){1, 0}));
    Uv up = uv_map_step(&second, uv_map_step(&back, (Uv){0, 1}));
    Uv origin = uv_map_point(&second, uv_map_step(&back, (Uv){-first.u[2], -first.v[2]}));
    return (UvMap){{across.u, up.u, origin.u}, {across.v, up.v, origin.v}};
}

static bool are_placed_alike(const PlacedTexture *a, const PlacedTexture *b)
{
    bool is_alike = a->rotation == b->rotation;
    for (int axis = 0; axis < 2; axis++)
        is_alike &= a->offset[axis] == b->offset[axis] && a->scale[axis] == b->scale[axis];
    return is_alike;
}

/* The details are found from the colour's U and V, so its scale must keep those apart. */
static void keep_scale_usable(PlacedTexture *colour)
{
    static const float least = 1e-3F;
    static const float most = 1e4F;
    for (int axis = 0; axis < 2; axis++) {
        float scale = colour->scale[axis];
        colour->scale[axis] = copysignf(fminf(fmaxf(fabsf(scale), least), most), scale);
    }
}

static bool is_texture_asset(Uuid id)
{
    return face_has_image(id) && slot_on_mesh(id) == SLOT_NONE;
}

static void place_textures(Material *material, PlacedTexture colour, const MaterialAsset *asset,
                           Placing *place)
{
    for (Detail detail = 0; asset && detail < DETAIL_COUNT; detail++) {
        const PlacedTexture *texture = &asset->details[detail];
        if (!is_texture_asset(texture->id))
            continue;
        keep_scale_usable(&colour);
        material->details[detail].texture = texture->id;
        material->details[detail].map = are_placed_alike(&colour, texture)
                                            ? UV_MAP_IDENTITY
                                            : map_between(place(&colour), place(texture));
    }
    material->map = place(&colour);
}

static float within_one(float value)
{
    return CLAMP(value, 0.0F, 1.0F);
}

static Material material_of_pbr(const TextureFace *face, const MaterialAsset *asset)
{
    Material material = {
        .texture = uuid_is_null(asset->base.id) ? TEXTURE_WHITE : asset->base.id,
        .alpha_mode = asset->alpha_mode,
        .cutoff = within_one(asset->cutoff),
        .two_sided = asset->two_sided,
        .planar = face->planar,
        .finish = {within_one(asset->roughness), within_one(asset->metal)},
    };
    for (int c = 0; c < 3; c++) {
        material.colour[c] = powf(within_one(asset->linear_colour[c]), 1 / MATERIAL_GAMMA);
        material.finish.reflectance[c] = FINISH_PBR_REFLECTANCE;
        material.finish.emission[c] = within_one(asset->emission[c]);
    }
    material.colour[3] = asset->alpha_mode == ALPHA_NONE ? 1 : within_one(asset->linear_colour[3]);
    place_textures(&material, asset->base, asset, place_as_pbr);
    return material;
}

/*
 * A viewer's highlight is Blinn's, whose exponent grows with the square of the gloss. This is the
 * roughness that makes one as wide, and a reflectance that makes it about as bright.
 */
static Finish finish_of_gloss(const float colour[3], float gloss, float environment)
{
    static const float greatest_exponent = 368;
    float exponent = greatest_exponent * gloss * gloss;
    Finish finish = {sqrtf(sqrtf(2 / (exponent + 2)))};
    for (int c = 0; c < 3; c++)
        finish.reflectance[c] = colour[c] * (0.09F + 0.12F * environment);
    return finish;
}

static Material material_of_old(const TextureFace *face, const MaterialAsset *asset)
{
    Material material = material_plain(face->texture);
    for (int c = 0; c < 4; c++)
        material.colour[c] = (float)face->colour[c] / UINT8_MAX;
    material.fullbright = face->fullbright;
    material.planar = face->planar;
    PlacedTexture colour = {face->texture,
                            {face->offset[0], face->offset[1]},
                            {face->scale[0], face->scale[1]},
                            face->rotation};
    place_textures(&material, colour, face->fullbright ? NULL : asset, place_as_face);
    if (asset && face->colour[3] == UINT8_MAX) {
        material.alpha_mode = asset->alpha_mode;
        material.cutoff = asset->cutoff;
    }

    float shine = (float)face->shine / 4;
    float level = (1 + shine) / 2;
    if (asset && !uuid_is_null(material.details[DETAIL_SPECULAR].texture))
        material.finish = finish_of_gloss(asset->specular, asset->gloss, asset->environment);
    else if (shine > 0)
        material.finish = finish_of_gloss((float[]){level, level, level}, shine, shine);
    return material;
}

Material material_of_face(const TextureFace *face, const MaterialAsset *asset)
{
    return asset && asset->is_pbr ? material_of_pbr(face, asset) : material_of_old(face, asset);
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

/* How a face looks: from its TextureEntry, and from a material of the old kind or of PBR. */
#pragma once

#include <jansson.h>

#include "core/base/arena.h"
#include "core/wire/texture_entry.h"

/* The numbers are those of DiffuseAlphaMode. With the last, alpha says how unlit a pixel is. */
typedef enum { ALPHA_NONE, ALPHA_BLEND, ALPHA_MASK, ALPHA_EMISSIVE, ALPHA_MODE_COUNT } AlphaMode;

/* From a vertex's own U and V to the texture's: each is a * u + b * v + c. */
typedef struct {
    float u[3], v[3];
} UvMap;

#define MATERIAL_GAMMA 2.2F /* from a colour to linear light */

typedef struct {
    Uuid texture;
    float colour[4]; /* multiplies the texture; not linear */
    AlphaMode alpha_mode;
    float cutoff;
    bool fullbright, two_sided, planar;
    UvMap map;
} Material;

/* What a material asset says. One of the old kind says only how alpha is used. */
typedef struct {
    bool is_pbr;
    AlphaMode alpha_mode;
    float cutoff;
    Uuid texture;
    float linear_colour[4];
    bool two_sided;
    float offset[2], scale[2], rotation; /* as in KHR_texture_transform */
} MaterialAsset;

bool material_parse(Arena *arena, Bytes file, MaterialAsset *asset, Error *err);

/* One of the old kind that an object carries itself. */
MaterialAsset material_read_old(const json_t *map);

/* Applies a face's own changes to a PBR material. They are LLSD notation. */
bool material_override(Arena *arena, Bytes changes, MaterialAsset *asset, Error *err);

Material material_plain(Uuid texture); /* white, and blended */

/* `asset` may be NULL. */
Material material_of_face(const TextureFace *face, const MaterialAsset *asset);

bool material_is_drawn(const Material *material);

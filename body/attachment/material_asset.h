/* What a material asset says, be it of the old kind or PBR. */
#pragma once

#include <jansson.h>

#include "core/base/arena.h"
#include "core/base/error.h"
#include "core/base/uuid.h"

/* The numbers are those of DiffuseAlphaMode. With the last, alpha says how unlit a pixel is. */
typedef enum { ALPHA_NONE, ALPHA_BLEND, ALPHA_MASK, ALPHA_EMISSIVE, ALPHA_MODE_COUNT } AlphaMode;

/* The textures that a material can have beside its colour. */
typedef enum {
    DETAIL_NORMAL,
    DETAIL_METAL,    /* of PBR: occlusion, roughness and metal, in red, green and blue */
    DETAIL_EMISSION, /* of PBR */
    DETAIL_SPECULAR, /* of the old kind */
    DETAIL_COUNT,
} Detail;

/* It is placed as in KHR_texture_transform for PBR, and otherwise as a face's own texture is. */
typedef struct {
    Uuid id; /* or null */
    float offset[2], scale[2], rotation;
} PlacedTexture;

typedef struct {
    bool is_pbr;
    AlphaMode alpha_mode;
    float cutoff;
    PlacedTexture details[DETAIL_COUNT];

    /* Of PBR. */
    PlacedTexture base;
    float linear_colour[4], emission[3];
    float metal, roughness;
    bool two_sided;

    /* Of the old kind, from 0 to 1. They count only with a specular map. */
    float specular[3], gloss, environment;
} MaterialAsset;

bool material_asset_parse(Arena *arena, Bytes file, MaterialAsset *asset, Error *err);

/* One of the old kind that an object carries itself. */
MaterialAsset material_asset_read_old(const json_t *map);

/* The blank PBR material needs no source, and no archive holds it. NULL for any other id. */
const MaterialAsset *material_asset_builtin(Uuid id);

/* Applies a face's own changes to a PBR material. They are LLSD notation. */
bool material_asset_override(Arena *arena, Bytes changes, MaterialAsset *asset, Error *err);

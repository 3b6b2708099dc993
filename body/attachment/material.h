/* How a face looks: from its TextureEntry, and from a material of the old kind or of PBR. */
#pragma once

#include "body/attachment/material_asset.h"
#include "core/wire/texture_entry.h"

/* From one U and V to another: each is a * u + b * v + c. */
typedef struct {
    float u[3], v[3];
} UvMap;

#define UV_MAP_IDENTITY ((UvMap){{1, 0, 0}, {0, 1, 0}})

typedef struct {
    float u, v;
} Uv;

static inline Uv uv_map_step(const UvMap *map, Uv step)
{
    return (Uv){map->u[0] * step.u + map->u[1] * step.v, map->v[0] * step.u + map->v[1] * step.v};
}

static inline Uv uv_map_point(const UvMap *map, Uv point)
{
    Uv moved = uv_map_step(map, point);
    return (Uv){moved.u + map->u[2], moved.v + map->v[2]};
}

#define MATERIAL_GAMMA 2.2F /* from a colour to linear light */

/* How a surface gives light back, in glTF's terms and in linear light. */
typedef struct {
    float roughness, metal;
    float reflectance[3]; /* seen head on, of what is no metal */
    float emission[3];
} Finish;

#define FINISH_PBR_REFLECTANCE 0.04F

typedef struct {
    Uuid texture;
    float colour[4]; /* multiplies the texture; not linear */
    AlphaMode alpha_mode;
    float cutoff;
    bool fullbright, two_sided, planar;
    UvMap map; /* from a vertex's own U and V to the texture's */
    Finish finish;
    struct {
        Uuid texture; /* or null. It multiplies its part of the finish */
        UvMap map;    /* from the U and V of the colour's texture */
    } details[DETAIL_COUNT];
} Material;

Material material_plain(Uuid texture); /* white, matt and blended */

/* Viewers do not blend the base body, but cut holes where its bake has little alpha. */
void material_cut_as_body(Material *material);

/* `asset` may be NULL. */
Material material_of_face(const TextureFace *face, const MaterialAsset *asset);

bool material_is_drawn(const Material *material);

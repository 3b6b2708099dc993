/* Triangles of one look, in avatar space: what scenes are made of. */
#pragma once

#include "body/attachment/attachment.h"
#include "core/avatar/slot.h"
#include "core/character/skeleton.h"
#include "image/image.h"

enum { SURFACE_TEXTURE_CELLS = 32 };

typedef struct {
    const Image *image;
    bool is_opaque;
    float solidity;                        /* the mean of its alpha, roughly */
    uint32_t shown[SURFACE_TEXTURE_CELLS]; /* from the top, a bit for each cell that is not clear */
} SurfaceTexture;

typedef struct {
    const char *name;
    Geometry geometry; /* a vertex's joints are the skeleton's, and its U and V the texture's */
    Material material;
    const SurfaceTexture *texture;               /* NULL for plain grey */
    const SurfaceTexture *details[DETAIL_COUNT]; /* NULL for those that it does not have */
    const Attachment *owner;                     /* NULL for the base body */
    Slot bake;                                   /* the slot whose bake it shows, or SLOT_NONE */
    size_t joint; /* the one that carries all of it, or JOINT_NONE if it is rigged */
} Surface;

#define SURFACE_GREY 0.78F

const SurfaceTexture *surface_texture_new(Arena *arena, const Image *image);

bool surface_is_opaque(const Surface *surface);

/* The alpha with which it is drawn where its texture has that one. */
static inline float surface_alpha(const Surface *surface, float of_texture)
{
    const Material *material = &surface->material;
    float alpha = material->colour[PLANE_ALPHA] * of_texture;
    if (material->alpha_mode == ALPHA_MASK)
        return alpha >= material->cutoff ? 1 : 0;
    return material->alpha_mode == ALPHA_BLEND ? alpha : 1;
}

/* From 0 to 1: how much of what lies behind it is hidden, on average. */
float surface_solidity(const Surface *surface);

/* False only if the triangle lies wholly where the texture is clear. */
bool surface_shows(const Surface *surface, size_t triangle);

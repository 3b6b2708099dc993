/* Triangles of one look, in avatar space: what scenes are made of. */
#pragma once

#include "bake/image/image.h"
#include "body/attachment/attachment.h"
#include "core/avatar/slot.h"

enum { SURFACE_TEXTURE_CELLS = 32 };

typedef struct {
    const Image *image;
    bool is_opaque;
    uint32_t shown[SURFACE_TEXTURE_CELLS]; /* from the top, a bit for each cell that is not clear */
} SurfaceTexture;

typedef struct {
    const char *name;
    Geometry geometry; /* a vertex's joints are the skeleton's, and its U and V the texture's */
    Material material;
    const SurfaceTexture *texture; /* NULL for plain grey */
    const Attachment *owner;       /* NULL for the base body */
    Slot bake;                     /* the slot whose bake it shows, or SLOT_NONE */
    bool is_cut_out;               /* its alpha is meant to cut holes, not to blend */
} Surface;

#define SURFACE_GREY 0.78F

const SurfaceTexture *surface_texture_new(Arena *arena, const Image *image);

bool surface_is_opaque(const Surface *surface);

/* False only if the triangle lies wholly where the texture is clear. */
bool surface_shows(const Surface *surface, size_t triangle);

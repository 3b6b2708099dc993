/* Textures for generated outfits, as large and as costly to decode as those that residents upload.
 */
#pragma once

#include "core/avatar/face.h"
#include "core/base/blob.h"
#include "core/base/error.h"

typedef struct {
    Uuid id;
    const Blob *file;
} OutfitTexture;

/* A texture for each face of skin, hair, eyes and cloth. The others have no file. */
typedef struct {
    OutfitTexture by_face[FACE_COUNT];
} OutfitTextures;

/* The seed decides the pictures. `side` is in pixels. The arena holds the files. */
bool outfit_textures_make(Arena *arena, uint32_t seed, int side, OutfitTextures *textures,
                          Error *err);

/* The same picture in a file of its own for each number, which a server has to decode anew. */
OutfitTexture outfit_textures_copy(Arena *arena, OutfitTexture original, uint32_t number);

/* Textures for generated outfits, as large and as costly to decode as those that residents upload.
 */
#pragma once

#include "core/avatar/face.h"
#include "core/base/blob.h"
#include "core/base/error.h"

typedef struct {
    Uuid id;
    const Blob *file;
} Fabric;

/* A texture for each face of skin, hair, eyes and cloth. The others have no file. */
typedef struct {
    Fabric by_face[FACE_COUNT];
} Fabrics;

/* The seed decides the pictures. `side` is in pixels. The arena holds the files. */
bool fabric_weave(Arena *arena, uint32_t seed, int side, Fabrics *fabrics, Error *err);

/* The same picture in a file of its own for each number, which a server has to decode anew. */
Fabric fabric_copy(Arena *arena, Fabric original, uint32_t number);

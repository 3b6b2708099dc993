/* The textures on the faces of a figure's attachments, fetched and decoded. */
#pragma once

#include "body/figure.h"

enum { FACE_TEXTURE_LIMIT = 64 };

typedef struct {
    Uuid *ids;
    const Image **frames;
    size_t count;
} FaceTextures;

bool face_textures_load(FaceTextures *loaded, const Figure *figure, const Baker *baker,
                        MissingPolicy missing, Error *err);

const Image *face_textures_find(const FaceTextures *textures, Uuid id); /* or NULL */

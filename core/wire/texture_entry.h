/* The TextureEntry of an avatar or a prim: which texture each face shows, and how. */
#pragma once

#include "core/avatar/face.h"
#include "core/base/buffer.h"
#include "core/base/error.h"

typedef struct {
    Uuid faces[FACE_COUNT];
} TextureEntry;

/* DEFAULT_AVATAR on every face. */
TextureEntry texture_entry_blank(void);

/* Packs it as a viewer does, with an avatar's constant colour, scale and so on. */
void texture_entry_write(Buffer *out, const TextureEntry *entry);

/* Keeps the ids, and checks that the other sections are whole. */
bool texture_entry_parse(Bytes packed, TextureEntry *entry, Error *err);

typedef struct {
    Uuid texture, material;
    uint8_t colour[4];
    float scale[2], offset[2];
    float rotation; /* in radians */
    bool fullbright, planar;
    uint8_t shine; /* from 0 to 3 */
} TextureFace;

/* A prim's entry. Sections that are missing leave plain white plywood, as in viewers. */
void texture_entry_read_faces(Bytes packed, TextureFace *faces, size_t count);

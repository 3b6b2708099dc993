/* What drawing attachments takes besides their meshes: materials, textures and sculpt maps. */
#pragma once

#include "body/attachment/attachment.h"

enum { FACE_ASSETS_TEXTURE_LIMIT = 1024, FACE_ASSETS_MATERIAL_LIMIT = 1024 };

typedef struct {
    Material material;
    Uuid lacking; /* a material asset that the face has to do without; or null */
} FaceLook;

typedef struct {
    const Attachments *worn;
    FaceLook (**looks)[PRIM_MOST_FACES]; /* by attachment, part and face */
    AssetSet textures, sculpt_maps;
} FaceAssets;

/* Nothing is fetched for a face that is not drawn. Gaps are warned of when they show, not here. */
bool face_assets_fetch(FaceAssets *face_assets, const Attachments *worn, Error *err);

/* The same without the textures' and the sculpt maps' files. */
bool face_assets_list(FaceAssets *face_assets, const Attachments *worn, Error *err);

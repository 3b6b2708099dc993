/* An appearance together with the meshes that it wears, which can change its skeleton and size. */
#pragma once

#include "bake/appearance.h"
#include "body/mesh/mesh_asset.h"
#include "core/avatar/proportions.h"

/* What is to be worn, and where. */
typedef struct {
    Uuid asset_id;
    int point;
    float position[3], rotation[3]; /* on the point: metres, and Euler degrees */
    float scale[3];                 /* zeros for the mesh's own */
    Uuid *faces;                    /* a texture for each face, or a slot's id for bakes on mesh */
    size_t face_count;
} AttachmentSpec;

typedef struct {
    const AttachmentSpec *spec;
    MeshAsset *asset;
    MeshSkin skin;
    size_t point; /* the joint that it sits on, if it is not rigged */
} Attachment;

typedef struct {
    const Appearance *appearance;
    const Proportions *proportions;
    Attachment *attachments;
    size_t attachment_count;
    float lift; /* the pelvis offset */
} Figure;

/* Fetches the attachments from the appearance's assets, into its arena. */
Figure *figure_new(const Appearance *appearance, const AttachmentSpec *specs, size_t count,
                   Error *err);

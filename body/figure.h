/* An appearance together with the meshes that it wears, which can change its skeleton and size. */
#pragma once

#include "bake/report/document.h"
#include "body/mesh/mesh_asset.h"

typedef struct {
    const RequestAttachment *request;
    MeshAsset *asset;
    MeshSkin skin;
    size_t point; /* the joint that it sits on, if it is not rigged */
} Attachment;

typedef struct {
    Appearance *appearance;
    Attachment *attachments;
    size_t attachment_count;
    float lift; /* the pelvis offset */
} Figure;

/* Where every request starts: appearance_resolve(), and then the attachments. */
Figure *figure_resolve(Request *request, const Character *character, const Assets *assets,
                       Error *err);

/* From a stored document, as a viewer would see it. Its bakes have ids, but no recipes yet. */
Figure *figure_of_document(Request *request, const json_t *document, const Character *character,
                           const Assets *assets, Error *err);

/* The appearance document, with the attachments, and the joints if they were asked for. */
json_t *figure_document(const Figure *figure, DocumentLinks links);

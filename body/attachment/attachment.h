/* What is worn besides wearables: objects and bare meshes, with the meshes' skins read. */
#pragma once

#include "bake/asset/asset_set.h"
#include "body/attachment/gap_warnings.h"
#include "body/attachment/object.h"
#include "body/mesh/mesh_asset.h"

/* Of all that one avatar wears. A mesh counts each time that it is inflated. */
enum { ATTACHMENT_PART_LIMIT = 4096 };
#define ATTACHMENT_INFLATION_LIMIT (256 * MIB)

/* What is to be worn, and where. */
typedef struct {
    Uuid asset_id;
    Uuid item_id;     /* or null */
    const char *name; /* of the item; or NULL */
    bool is_item;     /* an outfit lists it, so its absence is no fault of the caller */
    bool implied;     /* only by a file: it gives way to any other use of the same asset */
    int point;        /* or 0, for an object's own, and the chest for a bare mesh */
    bool has_position, has_rotation;
    float position[3], rotation[3]; /* on the point: metres, and Euler degrees */

    /* These are for a bare mesh. */
    float scale[3]; /* zeros for the mesh's own */
    Uuid *faces;    /* a texture for each face, or a slot's id for bakes on mesh */
    size_t face_count;
} AttachmentSpec;

typedef struct {
    MeshAsset *asset; /* NULL if it is missing or damaged */
    MeshSkin skin;
} WornMesh;

typedef struct {
    const AttachmentSpec *spec;
    const Object *object; /* NULL if it could not be had, or has not been read */
    bool is_bare;         /* a mesh by itself, for which an object of one part has been made up */
    bool is_strict;       /* the caller asked for an error if something is missing */
    const char *limit;    /* the one that it is past, if that is why it has no object */
    int point;
    Vec3 position; /* of the root, on the point */
    Quat rotation;
} Attachment;

typedef struct {
    Arena *arena;
    const Assets *assets;
    Warnings *warnings;
    Attachment *items;
    size_t count;
    AssetSet mesh_files;
    WornMesh *meshes; /* parallel to their files */
    size_t *inflatable;
    bool *has_hole; /* set by whoever leaves out some of their shape */
    GapWarnings *gaps;
} Attachments;

bool attachment_is_hud(int point);

/* These two fill in the members after `warnings`. HUDs are left out. */
void attachments_list(Attachments *worn, const AttachmentSpec *specs, size_t count);

/* With `strict`, it is an error if an asset that is no outfit's item cannot be had. */
bool attachments_read(Attachments *worn, const AttachmentSpec *specs, size_t count, bool strict,
                      Error *err);

const WornMesh *attachments_mesh(const Attachments *worn, const Part *part); /* or NULL */

/* What its owner calls it, or else its asset's id. */
const char *attachment_name(Arena *arena, const Attachment *attachment);

/* Says that an attachment is drawn without an asset, which is a "texture", say. */
void attachment_warn_of_gap(const Attachments *worn, const Attachment *attachment, const char *what,
                            Uuid id);

/* The same for a part of its shape, without which its wearer is barer. */
void attachment_warn_of_hole(const Attachments *worn, const Attachment *attachment,
                             const char *what, Uuid id);

/* The same for an image that is used in spite of its damage. */
void attachment_warn_of_damage(const Attachments *worn, const Attachment *attachment,
                               const char *what, Uuid id);

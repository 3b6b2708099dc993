/* A mesh asset: a binary LLSD header, and compressed blocks that are read when they are wanted. */
#pragma once

#include <jansson.h>

#include "body/mesh/geometry.h"
#include "body/mesh/lod.h"
#include "core/base/error.h"
#include "core/base/warnings.h"

#define MESH_BLOCK_LIMIT (32 * MIB) /* inflated */
enum { MESH_FACE_LIMIT = 8, MESH_JOINT_LIMIT = 110 };

typedef struct {
    Arena *arena;
    const json_t *header;
    Bytes blocks;
    /* Breaches of the format's rules that were met and worked round, as viewers do. */
    Warnings breaches;
    size_t *inflatable; /* the bytes that it and other meshes may still inflate to; or NULL */
} MeshAsset;

MeshAsset *mesh_asset_open(Arena *arena, Bytes file, Error *err);
const char *mesh_asset_lod_block(const MeshAsset *asset, int level); /* its name */
bool mesh_asset_has(const MeshAsset *asset, const char *block);
const json_t *mesh_asset_block(const MeshAsset *asset, const char *block, Error *err);

typedef struct {
    Geometry faces[MESH_FACE_LIMIT]; /* a vertex's joints index the skin's */
    size_t face_count;
    Vec3 scale; /* that its maker gave it, or ones */
} MeshLod;

/* Reads a level of detail, or the physics mesh. */
bool mesh_asset_read_faces(MeshAsset *asset, const char *block, MeshLod *lod, Error *err);

/* The block for a level, or the nearest finer one that the asset has. */
const char *mesh_asset_nearest_lod(const MeshAsset *asset, int level);

typedef struct {
    const char **joint_names;
    size_t joint_count; /* 0 if the mesh is not rigged */
    Affine bind_shape;
    Affine *inverse_binds;
    Vec3 *joint_positions; /* one for each joint, or NULL */
    bool locks_scale;
    float pelvis_offset;
} MeshSkin;

bool mesh_asset_read_skin(MeshAsset *asset, MeshSkin *skin, Error *err);

typedef struct {
    size_t hull_count, hull_point_count, bounding_point_count;
    Vec3 low, high; /* of all those points */
} MeshHulls;

bool mesh_asset_read_hulls(MeshAsset *asset, MeshHulls *hulls, Error *err);

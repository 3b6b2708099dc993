/* One part of an object: a prim, a sculpt or a mesh, with its faces. */
#pragma once

#include "body/attachment/material.h"
#include "body/prim/flexi.h"
#include "body/prim/prim.h"

typedef enum { PART_PRIM, PART_SCULPT, PART_MESH } PartKind;

typedef struct {
    TextureFace entry;
    const MaterialAsset *own_material; /* if the part carries the entry's material itself */
    Uuid pbr_material;                 /* or null */
    Bytes pbr_changes;
} PartFace;

typedef struct {
    const char *name;
    PartKind kind;
    Vec3 scale;
    Vec3 offset; /* a child's are in the root's frame; the root's rotation is on its point */
    Quat rotation;
    PrimShape shape;
    Flexi flexi;
    Uuid asset_id; /* of the sculpt map or the mesh */
    int sculpt_type;
    PartFace faces[PRIM_MOST_FACES];
} Part;

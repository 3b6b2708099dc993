/* An object asset, as OpenSim writes it: a root part and the parts that are linked to it. */
#pragma once

#include "body/attachment/material.h"
#include "body/prim/flexi.h"
#include "body/prim/prim.h"

enum { OBJECT_PART_LIMIT = 4096 };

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

typedef struct {
    Part *parts; /* the root first */
    size_t part_count;
    int saved_point; /* where it was last worn, or 0 */
    Vec3 saved_position;
    bool is_animated; /* it has a skeleton of its own */
} Object;

/* Of a file with several objects, the first is read. */
const Object *object_parse(Arena *arena, Bytes file, Error *err);

/* A figure as textured triangles in avatar space: what is exported and what is rendered. */
#pragma once

#include "body/face_textures.h"
#include "body/mesh/base_body.h"
#include "body/motion/pose.h"

enum { SCENE_TRIANGLE_LIMIT = 1000000, SCENE_VERTEX_LIMIT = 1000000 };

typedef struct {
    const char *name;
    Geometry geometry;    /* a vertex's joints are the skeleton's */
    const Image *texture; /* a square frame, as the compositor makes; NULL for plain grey */
    bool two_sided;
    bool sheer; /* its alpha is meant to blend, not just to cut holes */
} Surface;

typedef struct {
    const Skeleton *skeleton;
    const Placement *joints; /* where they were when the surfaces were skinned */
    Surface *surfaces;
    size_t count;
} Scene;

typedef struct {
    const Figure *figure; /* with the frames of its bakes */
    const BaseBody *body;
    const Performance *performance; /* gives the hand pose and the emote */
    FaceTextures textures;
    int lod;
} SceneParts;

/* Skins everything to the joints, which are in avatar space. */
bool scene_build(Arena *arena, SceneParts parts, const Placement *joints, Scene *scene, Error *err);

typedef struct {
    size_t vertices, triangles;
    size_t texels; /* of each texture once */
} SceneSize;

SceneSize scene_measure(const Scene *scene);

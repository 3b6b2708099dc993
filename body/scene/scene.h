/* A figure as textured triangles in avatar space: what is exported and what is rendered. */
#pragma once

#include "body/attachment/face_assets.h"
#include "body/figure.h"
#include "body/mesh/base_body.h"
#include "body/motion/pose.h"
#include "body/scene/surface.h"

enum { SCENE_TRIANGLE_LIMIT = 2000000, SCENE_VERTEX_LIMIT = 2000000 };

typedef struct {
    const Skeleton *skeleton;
    const Placement *joints; /* where they were when the surfaces were skinned */
    Surface *surfaces;
    size_t count;
} Scene;

/* For an object by itself, only the first three are set. */
typedef struct {
    const Baker *baker;
    const FaceAssets *face_assets;
    Lod lod;
    const Figure *figure; /* with the frames of its bakes */
    const BaseBody *body;
    const Performance *performance; /* gives the hand pose and the emote */
    bool refuses_damaged;           /* as in TextureSupply */
} SceneParts;

typedef struct {
    size_t vertices, triangles;
} SceneSize;

SceneSize scene_measure(const Scene *scene);

void scene_warn_of_emptiness(SceneParts parts);

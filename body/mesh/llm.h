/* A .llm file: one of the character's base meshes, or fewer faces for one of them. */
#pragma once

#include "body/mesh/geometry.h"
#include "core/base/error.h"

#define LLM_SIGNATURE "Linden Binary Mesh 1.0"
#define LLM_END_OF_MORPHS "End Morphs"
enum { LLM_SIGNATURE_SIZE = 24, LLM_NAME_SIZE = 64, LLM_JOINT_LIMIT = 128 };

typedef struct {
    uint32_t vertex;
    Vec3 position, normal;
    float u, v;
} MorphDelta;

typedef struct {
    const char *name;
    MorphDelta *deltas;
    size_t count;
} Morph;

typedef struct {
    bool faces_only;   /* its triangles are for another file's vertices, and are not yet checked */
    Geometry geometry; /* a vertex's joints are places in the expanded list of the skeleton's */
    const char **joints;
    size_t joint_count; /* 0 for a rigid mesh */
    Morph *morphs;
    size_t morph_count;
    uint16_t *twins; /* by vertex: the one across a seam whose UV stands for both, or itself */
    size_t remap_count;
} Llm;

Llm *llm_parse(Arena *arena, Bytes file, Error *err);

/* The base mesh with a faces-only file's triangles. */
Llm *llm_reduce(Arena *arena, const Llm *base, const Llm *faces, Error *err);

/* By a param's name, or that name cut at "_Driven". NULL if there is none. */
const Morph *llm_find_morph(const Llm *mesh, const char *name);

/* Triangles, as every mesh format comes to them. */
#pragma once

#include "core/base/arena.h"
#include "core/base/vector.h"

enum { MOST_INFLUENCES = 4 };

typedef struct {
    Vec3 position, normal;
    float u, v; /* V runs upwards */
    /* What the joints index depends on the mesh. The weights add up to 1; unused ones are 0. */
    uint16_t joints[MOST_INFLUENCES];
    float weights[MOST_INFLUENCES];
} Vertex;

typedef struct {
    Vertex *vertices;
    size_t vertex_count;
    const uint16_t (*triangles)[3]; /* anticlockwise from outside; every index is in range */
    size_t triangle_count;
} Geometry;

size_t geometry_bytes(const Geometry *geometry);

/* A copy of the triangles, and of the vertices up to the last that one of them uses. */
Geometry geometry_copy(Arena *arena, const Geometry *geometry);

/* Both add to normals that are zero. The first leaves them as long as their triangles are large. */
void geometry_sum_normals(Geometry *geometry);
void geometry_make_normals(Geometry *geometry);

/* Swaps the two sides of every triangle, in a copy of the triangles. */
void geometry_reverse(Arena *arena, Geometry *geometry);

typedef struct {
    float surface; /* in square metres */
    float texture; /* in whole textures */
} GeometryAreas;

GeometryAreas geometry_areas(const Geometry *geometry);

/* What comes out of these two is finite, whatever went in. */
void geometry_move(Geometry *geometry, const Affine *map);

/* Moves each vertex by the blend of its joints' maps, and renumbers those, which may merge some. */
void geometry_skin(Geometry *geometry, const Affine *maps, const size_t *numbers);

/* A grid of vertices, as the sides of prims and whole sculpts are. */
#pragma once

#include "body/mesh/geometry.h"

typedef struct {
    Vertex *vertices; /* row by row */
    size_t columns, rows;
} Sheet;

Sheet sheet_new(Arena *arena, size_t columns, size_t rows);

/*
 * Adds the triangles, and normals that are smooth across seams and poles. In a `faceted` sheet each
 * pair of columns is a strip of its own.
 */
Geometry sheet_finish(Arena *arena, Sheet sheet, bool faceted);

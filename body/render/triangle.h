/* One triangle in the picture: where it lies, and what it is made of. */
#pragma once

#include "body/render/mipmap.h"
#include "body/scene/surface.h"

typedef struct Shadow Shadow;

/* X is to the right and Y down, in pixels; Z grows away. */
typedef struct {
    const Surface *surface;
    const Vec3 *positions; /* of its vertices */
    const Affine *view;    /* turns a normal so that Y is up and Z towards the eye */
    const Mipmap *texture; /* NULL for plain grey */
    const Mipmap *details[DETAIL_COUNT];
    const Shadow *shadow;
} RasterMesh;

typedef struct {
    const RasterMesh *mesh;
    const uint16_t *corners; /* it faces the eye if they run anticlockwise */
} Triangle;

/* A value that changes linearly over the picture, measured from a triangle's first corner. */
typedef struct {
    float dx, dy, base;
} Slope;

typedef struct {
    Vec3 origin;
    Slope shares[3], depth; /* each corner's share of a point */
    float area;             /* twice that in pixels; above 0 if it is seen from behind */
} TriangleSetup;

static inline float slope_at(Slope slope, float x, float y)
{
    return slope.base + slope.dx * x + slope.dy * y;
}

static inline float triangle_area(Triangle triangle)
{
    const Vec3 *positions = triangle.mesh->positions;
    Vec3 b = vec_sub(positions[triangle.corners[1]], positions[triangle.corners[0]]);
    Vec3 c = vec_sub(positions[triangle.corners[2]], positions[triangle.corners[0]]);
    return b.x * c.y - b.y * c.x;
}

/* Its area must not be 0. */
static inline TriangleSetup triangle_set_up(Triangle triangle)
{
    const Vec3 *positions = triangle.mesh->positions;
    Vec3 a = positions[triangle.corners[0]];
    Vec3 b = vec_sub(positions[triangle.corners[1]], a);
    Vec3 c = vec_sub(positions[triangle.corners[2]], a);
    float area = triangle_area(triangle);
    float inverse = 1 / area;
    Slope second = {c.y * inverse, -c.x * inverse, 0};
    Slope third = {-b.y * inverse, b.x * inverse, 0};
    return (TriangleSetup){
        a,
        {{-second.dx - third.dx, -second.dy - third.dy, 1}, second, third},
        {second.dx * b.z + third.dx * c.z, second.dy * b.z + third.dy * c.z, a.z},
        area,
    };
}

#include "body/mesh/geometry.h"

#include <string.h>

#define FARTHEST 1e6F

size_t geometry_bytes(const Geometry *geometry)
{
    return geometry->vertex_count * sizeof(Vertex) +
           geometry->triangle_count * sizeof *geometry->triangles;
}

Geometry geometry_copy(Arena *arena, const Geometry *geometry)
{
    Geometry copy = *geometry;
    copy.vertex_count = 0;
    for (size_t i = 0; i < copy.triangle_count; i++)
        for (int corner = 0; corner < 3; corner++)
            copy.vertex_count = MAX(copy.vertex_count, copy.triangles[i][corner] + (size_t)1);
    copy.vertices = (Vertex *)arena_copy(
        arena, (Bytes){(const uint8_t *)geometry->vertices, copy.vertex_count * sizeof(Vertex)});
    copy.triangles = (const uint16_t(*)[3])arena_copy(
        arena, (Bytes){(const uint8_t *)geometry->triangles,
                       copy.triangle_count * sizeof *copy.triangles});
    return copy;
}

void geometry_sum_normals(Geometry *geometry)
{
    Vertex *vertices = geometry->vertices;
    for (size_t i = 0; i < geometry->triangle_count; i++) {
        const uint16_t *corners = geometry->triangles[i];
        Vec3 first = vertices[corners[0]].position;
        Vec3 normal = vec_cross(vec_sub(vertices[corners[1]].position, first),
                                vec_sub(vertices[corners[2]].position, first));
        for (int corner = 0; corner < 3; corner++)
            vertices[corners[corner]].normal = vec_add(vertices[corners[corner]].normal, normal);
    }
}

void geometry_make_normals(Geometry *geometry)
{
    geometry_sum_normals(geometry);
    for (size_t i = 0; i < geometry->vertex_count; i++)
        geometry->vertices[i].normal = vec_unit(geometry->vertices[i].normal);
}

void geometry_reverse(Arena *arena, Geometry *geometry)
{
    uint16_t(*reversed)[3] = arena_alloc(arena, geometry->triangle_count, sizeof *reversed);
    for (size_t i = 0; i < geometry->triangle_count; i++)
        for (int corner = 0; corner < 3; corner++)
            reversed[i][corner] = geometry->triangles[i][2 - corner];
    geometry->triangles = (const uint16_t(*)[3])reversed;
}

GeometryAreas geometry_areas(const Geometry *geometry)
{
    GeometryAreas areas = {0};
    for (size_t i = 0; i < geometry->triangle_count; i++) {
        const Vertex *a = &geometry->vertices[geometry->triangles[i][0]];
        const Vertex *b = &geometry->vertices[geometry->triangles[i][1]];
        const Vertex *c = &geometry->vertices[geometry->triangles[i][2]];
        Vec3 normal =
            vec_cross(vec_sub(b->position, a->position), vec_sub(c->position, a->position));
        areas.surface += vec_length(normal) / 2;
        areas.texture += fabsf((b->u - a->u) * (c->v - a->v) - (b->v - a->v) * (c->u - a->u)) / 2;
    }
    return areas;
}

static float tame(float value)
{
    return fabsf(value) < FARTHEST ? value : 0;
}

static void settle(Vertex *vertex, Vec3 position, Vec3 normal)
{
    vertex->position = (Vec3){tame(position.x), tame(position.y), tame(position.z)};
    vertex->normal = vec_unit(normal);
    vertex->u = tame(vertex->u);
    vertex->v = tame(vertex->v);
}

void geometry_move(Geometry *geometry, const Affine *map)
{
    for (Vertex *vertex = geometry->vertices;
         vertex != END_OF(geometry->vertices, geometry->vertex_count); vertex++)
        settle(vertex, affine_point(map, vertex->position), affine_normal(map, vertex->normal));
}

static void add_influence(Vertex *vertex, size_t joint, float weight)
{
    int i = 0;
    while (i + 1 < MOST_INFLUENCES && vertex->weights[i] > 0 && vertex->joints[i] != joint)
        i++;
    vertex->joints[i] = (uint16_t)joint;
    vertex->weights[i] += weight;
}

void geometry_skin(Geometry *geometry, const Affine *maps, const size_t *numbers)
{
    for (Vertex *vertex = geometry->vertices;
         vertex != END_OF(geometry->vertices, geometry->vertex_count); vertex++) {
        Vertex moved = {.u = vertex->u, .v = vertex->v};
        for (int i = 0; i < MOST_INFLUENCES; i++) {
            float weight = vertex->weights[i];
            if (weight <= 0)
                continue;
            const Affine *map = &maps[vertex->joints[i]];
            moved.position =
                vec_add(moved.position, vec_scale(affine_point(map, vertex->position), weight));
            moved.normal =
                vec_add(moved.normal, vec_scale(affine_normal(map, vertex->normal), weight));
            add_influence(&moved, numbers[vertex->joints[i]], weight);
        }
        *vertex = moved;
        settle(vertex, moved.position, moved.normal);
    }
}

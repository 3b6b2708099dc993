/* The faces of a mesh asset's level of detail, and the rules that they should keep. */
#include <string.h>

#include "body/mesh/mesh_asset.h"
#include "body/mesh/position_domain.h"
#include "core/format/json.h"

enum {
    POSITION_SIZE = 6,
    UV_SIZE = 4,
    TRIANGLE_SIZE = 6,
    END_OF_WEIGHTS = 0xff,
    MOST_VERTICES = 1 << 16
};

#define DOMAIN_LIMIT 0.501F

/* Triangles of the physics mesh that are thinner than this, against their length, upset physics. */
#define THINNEST 0.0002F

typedef struct {
    MeshAsset *asset;
    const char *block;
    size_t number;
    const json_t *map;
    Geometry *geometry;
} Face;

static void breach(const Face *face, bool holds, const char *code, const char *what)
{
    if (!holds)
        warnings_add(&face->asset->breaches, code, "%s, face %zu: %s", face->block, face->number,
                     what);
}

static Cursor field_of(const Face *face, const char *name)
{
    return (Cursor){.rest = json_bytes(json_object_get(face->map, name))};
}

static float largest_part(Vec3 v)
{
    return fmaxf(fabsf(v.x), fmaxf(fabsf(v.y), fabsf(v.z)));
}

/* Returns whether the face has normals of its own. */
static bool read_vertices(const Face *face)
{
    Geometry *geometry = face->geometry;
    Cursor positions = field_of(face, "Position");
    Cursor normals = field_of(face, "Normal");
    Cursor uvs = field_of(face, "TexCoord0");
    Domain space = domain_of(json_object_get(face->map, "PositionDomain"));
    const json_t *uv_domain = json_object_get(face->map, "TexCoord0Domain");
    Domain sheet = uv_domain ? domain_of(uv_domain) : (Domain){.high = {1, 1, 0}};
    size_t count = MIN(positions.rest.size / POSITION_SIZE, MOST_VERTICES);
    bool has_normals = normals.rest.size == positions.rest.size;

    breach(face, count > 0 && positions.rest.size == count * POSITION_SIZE, "position_length",
           "Position is missing, too long or ends within a vertex");
    breach(face, fmaxf(largest_part(space.low), largest_part(space.high)) <= DOMAIN_LIMIT,
           "position_domain", "PositionDomain is not within -0.501 to 0.501");
    breach(face, has_normals || normals.rest.size == 0, "normal_count",
           "Normal is not as long as Position");
    breach(face, uvs.rest.size == count * UV_SIZE || uvs.rest.size == 0, "uv_count",
           "TexCoord0 does not have one entry for each vertex");
    breach(face, uv_domain || uvs.rest.size == 0, "uv_domain", "TexCoord0 has no TexCoord0Domain");

    geometry->vertex_count = count;
    geometry->vertices = arena_alloc(face->asset->arena, count, sizeof(Vertex));
    for (Vertex *vertex = geometry->vertices; vertex != END_OF(geometry->vertices, count);
         vertex++) {
        Vec3 uv = domain_read(sheet, &uvs, 2);
        *vertex = (Vertex){
            .position = domain_read(space, &positions, 3), .u = uv.x, .v = uv.y, .weights = {1}};
        if (has_normals)
            vertex->normal = vec_unit(domain_read((Domain){{-1, -1, -1}, {1, 1, 1}}, &normals, 3));
    }
    return has_normals;
}

static bool is_sliver(const Vertex *vertices, const uint16_t corners[3])
{
    Vec3 a = vec_sub(vertices[corners[1]].position, vertices[corners[0]].position);
    Vec3 b = vec_sub(vertices[corners[2]].position, vertices[corners[0]].position);
    return vec_length(vec_cross(a, b)) <= THINNEST * fmaxf(vec_dot(a, a), vec_dot(b, b));
}

static void read_triangles(const Face *face)
{
    Geometry *geometry = face->geometry;
    Cursor in = field_of(face, "TriangleList");
    breach(face, in.rest.size > 0 && in.rest.size % TRIANGLE_SIZE == 0, "triangle_length",
           "TriangleList is missing or ends within a triangle");
    uint16_t(*triangles)[3] =
        arena_alloc(face->asset->arena, in.rest.size / TRIANGLE_SIZE, sizeof *triangles);
    bool *used = arena_alloc(face->asset->arena, geometry->vertex_count, sizeof *used);
    bool stray = false;
    bool degenerate = false;
    bool sliver = false;
    while (in.rest.size >= TRIANGLE_SIZE) {
        uint16_t *corners = triangles[geometry->triangle_count];
        for (int i = 0; i < 3; i++)
            corners[i] = (uint16_t)cursor_le(&in, 2);
        if (MAX(corners[0], MAX(corners[1], corners[2])) >= geometry->vertex_count) {
            stray = true;
            continue;
        }
        used[corners[0]] = used[corners[1]] = used[corners[2]] = true;
        degenerate |=
            corners[0] == corners[1] || corners[1] == corners[2] || corners[0] == corners[2];
        sliver |=
            strcmp(face->block, "physics_mesh") == 0 && is_sliver(geometry->vertices, corners);
        geometry->triangle_count++;
    }
    geometry->triangles = (const uint16_t(*)[3])triangles;
    breach(face, !stray, "index_range",
           "a triangle uses a vertex that does not exist, and is left out");
    breach(face, !degenerate, "degenerate_triangle", "a triangle uses one vertex twice");
    breach(face, !sliver, "physics_sliver", "a triangle has next to no area");
    breach(face, !memchr(used, false, geometry->vertex_count), "unused_vertex",
           "a vertex is in no triangle");
}

static void read_influences(Cursor *in, Vertex *vertex)
{
    float total = 0;
    int count = 0;
    for (uint8_t joint;
         count < MOST_INFLUENCES && (joint = cursor_u8(in)) != END_OF_WEIGHTS && !in->overrun;
         count++) {
        float weight = (float)cursor_le(in, 2) / UINT16_MAX;
        vertex->joints[count] = joint;
        total += vertex->weights[count] = CLAMP(weight, 0.001F, 0.999F);
    }
    while (count-- > 0)
        vertex->weights[count] /= total;
}

static void read_weights(const Face *face)
{
    Cursor in = field_of(face, "Weights");
    if (in.rest.size == 0) {
        breach(face,
               !mesh_asset_has(face->asset, "skin") || strcmp(face->block, "physics_mesh") == 0,
               "no_weights", "the mesh has a skin, but this face has no Weights");
        return;
    }
    for (size_t i = 0; i < face->geometry->vertex_count; i++)
        read_influences(&in, &face->geometry->vertices[i]);
    breach(face, !in.overrun && in.rest.size == 0, "weight_count",
           "Weights does not have one entry for each vertex");
}

static size_t memory_cost(const Face *face)
{
    size_t vertices = MIN(field_of(face, "Position").rest.size / POSITION_SIZE, MOST_VERTICES);
    return vertices * (sizeof(Vertex) + sizeof(bool)) + field_of(face, "TriangleList").rest.size;
}

bool mesh_asset_read_faces(MeshAsset *asset, const char *block, MeshLod *lod, Error *err)
{
    const json_t *maps = mesh_asset_block(asset, block, err);
    if (!maps)
        return false;
    *lod = (MeshLod){.face_count = json_array_size(maps), .scale = {1, 1, 1}};
    if (lod->face_count == 0 || lod->face_count > MESH_FACE_LIMIT)
        return FAIL(err, ERROR_INVALID, "%s: %zu faces, where 1 to %d are allowed", block,
                    lod->face_count, MESH_FACE_LIMIT);
    for (size_t i = 0; i < lod->face_count; i++) {
        Face face = {asset, block, i, json_array_get(maps, i), &lod->faces[i]};
        if (json_object_get(face.map, "NoGeometry")) {
            breach(&face,
                   json_object_size(face.map) == 1 &&
                       json_is_true(json_object_get(face.map, "NoGeometry")),
                   "no_geometry", "NoGeometry is not true, or does not stand alone");
            continue;
        }
        if (!arena_charge(asset->arena, memory_cost(&face), err))
            return false;
        bool has_normals = read_vertices(&face);
        read_triangles(&face);
        read_weights(&face);
        if (!has_normals)
            geometry_make_normals(face.geometry);
        if (json_object_get(face.map, "NormalizedScale"))
            lod->scale = domain_vector(json_object_get(face.map, "NormalizedScale"), 0);
    }
    return true;
}

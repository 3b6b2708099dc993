#include "body/mesh/llm.h"

#include <string.h>

#include "core/base/cursor.h"
#include "core/format/text.h"

enum { PLACEMENT_SIZE = 37, VECTOR_SIZE = 12, UV_SIZE = 8, TRIANGLE_SIZE = 6, DELTA_SIZE = 48 };

static Vec3 read_vector(Cursor *in)
{
    float x = cursor_f32(in);
    float y = cursor_f32(in);
    return (Vec3){x, y, cursor_f32(in)};
}

static const char *read_name(Arena *arena, Cursor *in)
{
    return text_repair(arena, bytes_of_string(arena_copy(arena, cursor_take(in, LLM_NAME_SIZE))));
}

/* A file of faces has nothing after them but an empty list of joints and of morphs. */
static bool has_only_faces(Cursor in, bool has_weights)
{
    cursor_take(&in, cursor_le(&in, 2) * (size_t)TRIANGLE_SIZE);
    return !in.overrun &&
           (in.rest.size == 0 || bytes_start_with(bytes_after(in.rest, has_weights ? 2 : 0),
                                                  BYTES_LITERAL(LLM_END_OF_MORPHS)));
}

/* A weight of i + f blends joint i by 1 - f with joint i + 1. */
static void read_vertices(Arena *arena, Cursor *in, bool has_weights, bool has_detail,
                          Geometry *geometry)
{
    size_t count = geometry->vertex_count = cursor_le(in, 2);
    Vertex *vertices = geometry->vertices = arena_alloc(arena, count, sizeof(Vertex));
    for (size_t i = 0; i < count; i++)
        vertices[i].position = read_vector(in);
    for (size_t i = 0; i < count; i++)
        vertices[i].normal = read_vector(in);
    cursor_take(in, count * VECTOR_SIZE); /* binormals */
    for (size_t i = 0; i < count; i++) {
        vertices[i].u = cursor_f32(in);
        vertices[i].v = cursor_f32(in);
    }
    cursor_take(in, has_detail ? count * UV_SIZE : 0);
    for (size_t i = 0; i < count; i++) {
        float weight = has_weights ? cursor_f32(in) : 0;
        weight = weight > 0 && weight < 2 * LLM_JOINT_LIMIT ? weight : 0;
        vertices[i].joints[0] = (uint16_t)weight;
        vertices[i].joints[1] = (uint16_t)(weight + 1);
        vertices[i].weights[1] = weight - floorf(weight);
        vertices[i].weights[0] = 1 - vertices[i].weights[1];
    }
}

static void read_triangles(Arena *arena, Cursor *in, Geometry *geometry)
{
    geometry->triangle_count = cursor_le(in, 2);
    uint16_t(*triangles)[3] = arena_alloc(arena, geometry->triangle_count, sizeof *triangles);
    for (size_t i = 0; i < geometry->triangle_count; i++)
        for (int corner = 0; corner < 3; corner++)
            triangles[i][corner] = (uint16_t)cursor_le(in, 2);
    geometry->triangles = (const uint16_t(*)[3])triangles;
}

static bool check_triangles(const Geometry *geometry, Error *err)
{
    for (size_t i = 0; i < geometry->triangle_count; i++)
        for (int corner = 0; corner < 3; corner++)
            if (geometry->triangles[i][corner] >= geometry->vertex_count)
                return FAIL(err, ERROR_INVALID, "face %zu uses vertex %u of %zu", i,
                            geometry->triangles[i][corner], geometry->vertex_count);
    return true;
}

static bool read_morph(Arena *arena, Cursor *in, size_t vertex_count, Morph *morph, Error *err)
{
    size_t count = cursor_le(in, 4);
    Cursor deltas = {.rest = cursor_take(in, count * DELTA_SIZE)};
    morph->count = deltas.rest.size / DELTA_SIZE;
    morph->deltas = arena_alloc(arena, morph->count, sizeof(MorphDelta));
    for (MorphDelta *delta = morph->deltas; delta != END_OF(morph->deltas, morph->count); delta++) {
        delta->vertex = cursor_le(&deltas, 4);
        delta->position = read_vector(&deltas);
        delta->normal = read_vector(&deltas);
        cursor_take(&deltas, VECTOR_SIZE); /* binormal */
        delta->u = cursor_f32(&deltas);
        delta->v = cursor_f32(&deltas);
        if (delta->vertex >= vertex_count)
            return FAIL(err, ERROR_INVALID, "morph %s moves vertex %u of %zu", morph->name,
                        (unsigned)delta->vertex, vertex_count);
    }
    return true;
}

static bool read_remaps(Arena *arena, Cursor *in, Llm *mesh, Error *err)
{
    size_t count = mesh->geometry.vertex_count;
    mesh->twins = arena_alloc(arena, count, sizeof *mesh->twins);
    for (size_t i = 0; i < count; i++)
        mesh->twins[i] = (uint16_t)i;
    mesh->remap_count = in->rest.size > 0 ? cursor_le(in, 4) : 0;
    for (size_t i = 0; i < mesh->remap_count && !in->overrun; i++) {
        uint32_t source = cursor_le(in, 4);
        uint32_t destination = cursor_le(in, 4);
        if (source >= count || destination >= count)
            return FAIL(err, ERROR_INVALID, "remap %zu names a vertex that does not exist", i);
        mesh->twins[source] = (uint16_t)destination;
    }
    return true;
}

static bool read_base(Arena *arena, Cursor *in, bool has_weights, bool has_detail, Llm *mesh,
                      Error *err)
{
    read_vertices(arena, in, has_weights, has_detail, &mesh->geometry);
    read_triangles(arena, in, &mesh->geometry);
    size_t joint_count = has_weights ? cursor_le(in, 2) : 0;
    if (joint_count > LLM_JOINT_LIMIT)
        return FAIL(err, ERROR_TOO_LARGE, "more than the limit of %d joints", LLM_JOINT_LIMIT);
    while (mesh->joint_count < joint_count)
        *ARENA_APPEND(arena, mesh->joints, mesh->joint_count) = read_name(arena, in);
    for (const char *name;
         strcmp(name = read_name(arena, in), LLM_END_OF_MORPHS) != 0 && !in->overrun;) {
        Morph *morph = ARENA_APPEND(arena, mesh->morphs, mesh->morph_count);
        morph->name = name;
        if (!read_morph(arena, in, mesh->geometry.vertex_count, morph, err))
            return false;
    }
    if (!read_remaps(arena, in, mesh, err))
        return false;
    if (in->overrun)
        return true;
    return check_triangles(&mesh->geometry, err);
}

enum { COST_FOR_EACH_BYTE = 4 };

Llm *llm_parse(Arena *arena, Bytes file, Error *err)
{
    Cursor in = {.rest = file};
    if (!bytes_start_with(cursor_take(&in, LLM_SIGNATURE_SIZE), BYTES_LITERAL(LLM_SIGNATURE))) {
        error_set(err, ERROR_INVALID, "not a mesh that starts \"" LLM_SIGNATURE "\"");
        return NULL;
    }
    if (!arena_charge(arena, COST_FOR_EACH_BYTE * file.size, err))
        return NULL;
    bool has_weights = cursor_u8(&in);
    bool has_detail = cursor_u8(&in);
    cursor_take(&in, PLACEMENT_SIZE); /* a position, rotation and scale that viewers never use */

    Llm *mesh = ARENA_NEW(arena, Llm);
    mesh->faces_only = has_only_faces(in, has_weights);
    if (mesh->faces_only)
        read_triangles(arena, &in, &mesh->geometry);
    else if (!read_base(arena, &in, has_weights, has_detail, mesh, err))
        return NULL;
    if (in.overrun)
        error_set(err, ERROR_INVALID, "the mesh is cut short");
    return in.overrun ? NULL : mesh;
}

Llm *llm_reduce(Arena *arena, const Llm *base, const Llm *faces, Error *err)
{
    Llm *reduced = ARENA_NEW(arena, Llm);
    *reduced = *base;
    reduced->geometry.triangles = faces->geometry.triangles;
    reduced->geometry.triangle_count = faces->geometry.triangle_count;
    return check_triangles(&reduced->geometry, err) ? reduced : NULL;
}

const Morph *llm_find_morph(const Llm *mesh, const char *name)
{
    const char *driven = strstr(name, "_Driven");
    Bytes cut = bytes_first(bytes_of_string(name), driven ? (size_t)(driven - name) : 0);
    const Morph *found = NULL;
    for (size_t i = 0; i < mesh->morph_count; i++) {
        if (strcmp(mesh->morphs[i].name, name) == 0)
            return &mesh->morphs[i];
        if (driven && bytes_equal(bytes_of_string(mesh->morphs[i].name), cut))
            found = &mesh->morphs[i];
    }
    return found;
}

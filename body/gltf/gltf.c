#include "body/gltf/gltf.h"

#include <string.h>

#include "body/gltf/gltf_material.h"
#include "core/format/json.h"
#include "image/png.h"

enum {
    UNSIGNED_SHORT = 5123,
    UNSIGNED_INT = 5125,
    FLOAT = 5126,
    ARRAY_BUFFER = 34962,
    ELEMENT_ARRAY_BUFFER = 34963,
    NO_TARGET = 0,
    GLB_VERSION = 2,
    GLB_HEADER_SIZE = 12,
    CHUNK_HEADER_SIZE = 8,
};

struct Gltf {
    Arena *arena;
    json_t *root, *scene_nodes;
    Buffer binary;
    size_t view_start;
    struct Written {
        const Image *image;
        bool as_emission;
    } * textures;
    size_t texture_count;
    json_t *materials; /* each one's index, by its text without the name */
};

/* Returns the new element's index. The specification forbids empty arrays, so they start here. */
static int append(json_t *object, const char *key, json_t *element)
{
    if (!json_object_get(object, key))
        json_object_set_new(object, key, json_array());
    json_t *array = json_object_get(object, key);
    json_array_append_new(array, element);
    return (int)json_array_size(array) - 1;
}

Gltf *gltf_new(void)
{
    Arena *arena = arena_new();
    Gltf *gltf = ARENA_NEW(arena, Gltf);
    gltf->arena = arena;
    gltf->root = json_give(arena, json_pack("{s{ss ss} si s[{}]}", "asset", "version", "2.0",
                                            "generator", "Kiln", "scene", 0, "scenes"));
    gltf->materials = json_give(arena, json_object());
    gltf->scene_nodes = json_array_get(json_object_get(gltf->root, "scenes"), 0);
    return gltf;
}

static void pad(Buffer *buffer, uint8_t filler)
{
    while (buffer->size % 4)
        buffer_add_u8(buffer, filler);
}

/* Makes a view of what was written since the last one. */
static int end_view(Gltf *gltf, int target)
{
    int view =
        append(gltf->root, "bufferViews",
               json_pack("{si sI sI so*}", "buffer", 0, "byteOffset", (json_int_t)gltf->view_start,
                         "byteLength", (json_int_t)(gltf->binary.size - gltf->view_start), "target",
                         target ? json_integer(target) : NULL));
    pad(&gltf->binary, 0);
    gltf->view_start = gltf->binary.size;
    return view;
}

static int end_accessor(Gltf *gltf, int target, int component, const char *type, size_t count)
{
    return append(gltf->root, "accessors",
                  json_pack("{si si ss sI}", "bufferView", end_view(gltf, target), "componentType",
                            component, "type", type, "count", (json_int_t)count));
}

static void set_bounds(Gltf *gltf, int accessor, json_t *low, json_t *high)
{
    json_object_update_new(
        json_array_get(json_object_get(gltf->root, "accessors"), (size_t)accessor),
        json_pack("{so so}", "min", low, "max", high));
}

static void add_vector(Gltf *gltf, Vec3 v)
{
    buffer_add_f32(&gltf->binary, v.x);
    buffer_add_f32(&gltf->binary, v.y);
    buffer_add_f32(&gltf->binary, v.z);
}

static int add_node(Gltf *gltf, json_t *node, int parent)
{
    int index = append(gltf->root, "nodes", node);
    if (parent == GLTF_NONE)
        append(gltf->scene_nodes, "nodes", json_integer(index));
    else
        append(json_array_get(json_object_get(gltf->root, "nodes"), (size_t)parent), "children",
               json_integer(index));
    return index;
}

static float within_one(float value)
{
    return CLAMP(value, -1.0F, 1.0F);
}

int gltf_add_node(Gltf *gltf, const char *name, int parent, Placement local)
{
    Quat q = quat_to_y_up(quat_unit(local.rotation));
    return add_node(gltf,
                    json_pack("{so so s[oooo]}", "name", json_text(name), "translation",
                              json_vec3(vec_to_y_up(local.position)), "rotation",
                              json_float(within_one(q.x)), json_float(within_one(q.y)),
                              json_float(within_one(q.z)), json_float(within_one(q.w))),
                    parent);
}

void gltf_add_skin(Gltf *gltf, int first, const Placement *bind, size_t count)
{
    json_t *joints = json_array();
    for (size_t i = 0; i < count; i++) {
        Quat back = quat_inverse(quat_to_y_up(bind[i].rotation));
        Affine inverse = affine_of(quat_rotate(back, vec_scale(vec_to_y_up(bind[i].position), -1)),
                                   back, (Vec3){1, 1, 1});
        Vec3 columns[] = {inverse.x, inverse.y, inverse.z, inverse.origin};
        for (int column = 0; column < 4; column++) {
            add_vector(gltf, columns[column]);
            buffer_add_f32(&gltf->binary, column == 3 ? 1 : 0);
        }
        json_array_append_new(joints, json_integer(first + (int)i));
    }
    append(gltf->root, "skins",
           json_pack("{so si}", "joints", joints, "inverseBindMatrices",
                     end_accessor(gltf, NO_TARGET, FLOAT, "MAT4", count)));
}

static void write_png(Gltf *gltf, const SurfaceTexture *texture, bool as_emission)
{
    if (as_emission) {
        Image *emission = gltf_material_emission(texture->image);
        png_write(&gltf->binary, emission);
        shared_release(emission);
        return;
    }
    int colours = texture->image->shape.channels < IMAGE_RGB ? IMAGE_GREY : IMAGE_RGB;
    Image picture =
        image_view(texture->image, PLANE_RED, texture->is_opaque ? colours : colours + 1);
    png_write(&gltf->binary, &picture);
}

static int texture_of(Gltf *gltf, const SurfaceTexture *texture, bool as_emission)
{
    for (size_t i = 0; i < gltf->texture_count; i++)
        if (gltf->textures[i].image == texture->image &&
            gltf->textures[i].as_emission == as_emission)
            return (int)i;
    *ARENA_APPEND(gltf->arena, gltf->textures, gltf->texture_count) =
        (struct Written){texture->image, as_emission};
    write_png(gltf, texture, as_emission);
    int source = append(
        gltf->root, "images",
        json_pack("{si ss}", "bufferView", end_view(gltf, NO_TARGET), "mimeType", "image/png"));
    return append(gltf->root, "textures", json_pack("{si}", "source", source));
}

/* The sets of texture coordinates that a surface needs. The first is its vertices' own. */
typedef struct {
    UvMap maps[1 + DETAIL_COUNT];
    int count;
    int of_detail[DETAIL_COUNT];
} UvSets;

static bool is_same_map(const UvMap *a, const UvMap *b)
{
    bool is_same = true;
    for (size_t i = 0; i < COUNT_OF(a->u); i++)
        is_same &= a->u[i] == b->u[i] && a->v[i] == b->v[i];
    return is_same;
}

static UvSets uv_sets_of(const Surface *surface)
{
    UvSets sets = {{UV_MAP_IDENTITY}, 1};
    for (Detail detail = 0; detail < DETAIL_COUNT; detail++) {
        if (!surface->details[detail])
            continue;
        const UvMap *map = &surface->material.details[detail].map;
        int set = 0;
        while (set < sets.count && !is_same_map(&sets.maps[set], map))
            set++;
        if (set == sets.count)
            sets.maps[sets.count++] = *map;
        sets.of_detail[detail] = set;
    }
    return sets;
}

static json_t *texture_info(int index, int uv_set)
{
    return json_pack("{si so*}", "index", index, "texCoord", uv_set ? json_integer(uv_set) : NULL);
}

static GltfTextures add_textures(Gltf *gltf, const Surface *surface, const UvSets *sets)
{
    GltfTextures textures = {0};
    if (surface->texture)
        textures.colour = texture_info(texture_of(gltf, surface->texture, false), 0);
    for (Detail detail = 0; detail < DETAIL_COUNT; detail++)
        if (surface->details[detail])
            textures.details[detail] = texture_info(
                texture_of(gltf, surface->details[detail], false), sets->of_detail[detail]);
    if (surface->texture && surface->material.alpha_mode == ALPHA_EMISSIVE)
        textures.details[DETAIL_EMISSION] =
            texture_info(texture_of(gltf, surface->texture, true), 0);
    return textures;
}

static void note_extension(Gltf *gltf, const json_t *material, const char *name)
{
    const json_t *used = json_object_get(gltf->root, "extensionsUsed");
    for (size_t i = 0; i < json_array_size(used); i++)
        if (strcmp(json_string_value(json_array_get(used, i)), name) == 0)
            return;
    if (json_object_get(json_object_get(material, "extensions"), name))
        append(gltf->root, "extensionsUsed", json_string(name));
}

/* Surfaces that look alike share a material, which is named after the first. */
static int add_material(Gltf *gltf, const Surface *surface, const UvSets *sets)
{
    json_t *material = gltf_material_of(surface, add_textures(gltf, surface, sets));
    Buffer text = {0};
    json_write(&text, material, false);
    json_t *index = json_object_get(gltf->materials, buffer_string(&text));
    if (!index) {
        note_extension(gltf, material, GLTF_UNLIT);
        note_extension(gltf, material, GLTF_SPECULAR);
        json_object_set_new(material, "name", json_text(surface->name));
        index = json_integer(append(gltf->root, "materials", json_incref(material)));
        json_object_set_new(gltf->materials, buffer_string(&text), index);
    }
    buffer_free(&text);
    json_decref(material);
    return (int)json_integer_value(index);
}

static int add_uvs(Gltf *gltf, const Geometry *geometry, const UvMap *map)
{
    for (size_t i = 0; i < geometry->vertex_count; i++) {
        Uv point = uv_map_point(map, (Uv){geometry->vertices[i].u, geometry->vertices[i].v});
        buffer_add_f32(&gltf->binary, isfinite(point.u) ? point.u : 0);
        buffer_add_f32(&gltf->binary, isfinite(point.v) ? 1 - point.v : 0);
    }
    return end_accessor(gltf, ARRAY_BUFFER, FLOAT, "VEC2", geometry->vertex_count);
}

/* For each vertex, the directions in which the mapped U and V grow, summed over its triangles. */
static void sum_slopes(const Geometry *geometry, const UvMap *map, Vec3 (*slopes)[2])
{
    for (size_t i = 0; i < geometry->triangle_count; i++) {
        const uint16_t *corners = geometry->triangles[i];
        const Vertex *first = &geometry->vertices[corners[0]];
        Vec3 edges[2];
        Uv steps[2];
        for (int e = 0; e < 2; e++) {
            const Vertex *end = &geometry->vertices[corners[e + 1]];
            edges[e] = vec_sub(end->position, first->position);
            steps[e] = uv_map_step(map, (Uv){end->u - first->u, end->v - first->v});
        }
        float sign = copysignf(1, steps[0].u * steps[1].v - steps[0].v * steps[1].u);
        Vec3 along_u = vec_sub(vec_scale(edges[0], steps[1].v), vec_scale(edges[1], steps[0].v));
        Vec3 along_v = vec_sub(vec_scale(edges[1], steps[0].u), vec_scale(edges[0], steps[1].u));
        for (int corner = 0; corner < 3; corner++) {
            Vec3 *sums = slopes[corners[corner]];
            sums[0] = vec_add(sums[0], vec_scale(along_u, sign));
            sums[1] = vec_add(sums[1], vec_scale(along_v, sign));
        }
    }
}

static int add_tangents(Gltf *gltf, const Geometry *geometry, const UvMap *map)
{
    Vec3(*slopes)[2] = memory_new(geometry->vertex_count, sizeof *slopes);
    sum_slopes(geometry, map, slopes);
    for (size_t i = 0; i < geometry->vertex_count; i++) {
        Vec3 normal = geometry->vertices[i].normal;
        Vec3 tangent = vec_unit(vec_cross(vec_cross(normal, slopes[i][0]), normal));
        add_vector(gltf, vec_to_y_up(tangent));
        buffer_add_f32(&gltf->binary,
                       vec_dot(vec_cross(normal, tangent), slopes[i][1]) < 0 ? -1 : 1);
    }
    free(slopes);
    return end_accessor(gltf, ARRAY_BUFFER, FLOAT, "VEC4", geometry->vertex_count);
}

static int add_positions(Gltf *gltf, const Geometry *geometry)
{
    Vec3 low = vec_to_y_up(geometry->vertices->position);
    Vec3 high = low;
    for (size_t i = 0; i < geometry->vertex_count; i++) {
        Vec3 point = vec_to_y_up(geometry->vertices[i].position);
        add_vector(gltf, point);
        low = vec_least(low, point);
        high = vec_most(high, point);
    }
    int accessor = end_accessor(gltf, ARRAY_BUFFER, FLOAT, "VEC3", geometry->vertex_count);
    set_bounds(gltf, accessor, json_vec3(low), json_vec3(high));
    return accessor;
}

static json_t *add_attributes(Gltf *gltf, const Surface *surface, const UvSets *sets, bool skinned)
{
    const Geometry *geometry = &surface->geometry;
    const Vertex *vertices = geometry->vertices;
    size_t count = geometry->vertex_count;
    json_t *attributes = json_pack("{si}", "POSITION", add_positions(gltf, geometry));
    for (size_t i = 0; i < count; i++)
        add_vector(gltf, vec_to_y_up(vertices[i].normal));
    json_object_set_new(attributes, "NORMAL",
                        json_integer(end_accessor(gltf, ARRAY_BUFFER, FLOAT, "VEC3", count)));
    for (int set = 0; set < sets->count; set++)
        json_object_set_new(attributes, arena_printf(gltf->arena, "TEXCOORD_%d", set),
                            json_integer(add_uvs(gltf, geometry, &sets->maps[set])));
    if (surface->details[DETAIL_NORMAL]) {
        const UvMap *map = &surface->material.details[DETAIL_NORMAL].map;
        json_object_set_new(attributes, "TANGENT", json_integer(add_tangents(gltf, geometry, map)));
    }
    if (!skinned)
        return attributes;
    for (size_t i = 0; i < count * MOST_INFLUENCES; i++)
        buffer_add_le(&gltf->binary, vertices[i / MOST_INFLUENCES].joints[i % MOST_INFLUENCES], 2);
    json_object_set_new(
        attributes, "JOINTS_0",
        json_integer(end_accessor(gltf, ARRAY_BUFFER, UNSIGNED_SHORT, "VEC4", count)));
    for (size_t i = 0; i < count * MOST_INFLUENCES; i++)
        buffer_add_f32(&gltf->binary, vertices[i / MOST_INFLUENCES].weights[i % MOST_INFLUENCES]);
    json_object_set_new(attributes, "WEIGHTS_0",
                        json_integer(end_accessor(gltf, ARRAY_BUFFER, FLOAT, "VEC4", count)));
    return attributes;
}

void gltf_add_surface(Gltf *gltf, const Surface *surface)
{
    const Geometry *geometry = &surface->geometry;
    bool skinned = json_object_get(gltf->root, "skins") != NULL;
    UvSets sets = uv_sets_of(surface);
    json_t *attributes = add_attributes(gltf, surface, &sets, skinned);

    /* The largest 16-bit index is reserved. */
    bool wide = geometry->vertex_count > UINT16_MAX;
    for (size_t i = 0; i < geometry->triangle_count; i++)
        for (int corner = 0; corner < 3; corner++)
            buffer_add_le(&gltf->binary, geometry->triangles[i][corner], wide ? 4 : 2);
    int indices = end_accessor(gltf, ELEMENT_ARRAY_BUFFER, wide ? UNSIGNED_INT : UNSIGNED_SHORT,
                               "SCALAR", 3 * geometry->triangle_count);
    int mesh = append(gltf->root, "meshes",
                      json_pack("{so s[{so si si}]}", "name", json_text(surface->name),
                                "primitives", "attributes", attributes, "indices", indices,
                                "material", add_material(gltf, surface, &sets)));
    add_node(gltf,
             json_pack("{so si so*}", "name", json_text(surface->name), "mesh", mesh, "skin",
                       skinned ? json_integer(0) : NULL),
             GLTF_NONE);
}

static bool is_last_at_its_time(const Curve *curve, size_t i)
{
    return i + 1 == curve->count || curve->keys[i + 1].time > curve->keys[i].time;
}

void gltf_add_channel(Gltf *gltf, int node, bool is_rotation, const Curve *curve)
{
    size_t count = 0;
    for (size_t i = 0; i < curve->count; i++) {
        if (is_last_at_its_time(curve, i)) {
            buffer_add_f32(&gltf->binary, curve->keys[i].time);
            count++;
        }
    }
    int times = end_accessor(gltf, NO_TARGET, FLOAT, "SCALAR", count);
    set_bounds(gltf, times, json_pack("[o]", json_float(curve->keys->time)),
               json_pack("[o]", json_float(curve->keys[curve->count - 1].time)));
    for (size_t i = 0; i < curve->count; i++) {
        if (!is_last_at_its_time(curve, i))
            continue;
        Quat q = is_rotation ? quat_unit(curve->keys[i].rotation) : QUAT_IDENTITY;
        add_vector(gltf,
                   vec_to_y_up(is_rotation ? (Vec3){q.x, q.y, q.z} : curve->keys[i].position));
        if (is_rotation)
            buffer_add_f32(&gltf->binary, q.w);
    }
    int values = end_accessor(gltf, NO_TARGET, FLOAT, is_rotation ? "VEC4" : "VEC3", count);

    if (!json_object_get(gltf->root, "animations"))
        append(gltf->root, "animations", json_pack("{ss}", "name", "animation"));
    json_t *animation = json_array_get(json_object_get(gltf->root, "animations"), 0);
    int sampler =
        append(animation, "samplers", json_pack("{si si}", "input", times, "output", values));
    append(animation, "channels",
           json_pack("{si s{si ss}}", "sampler", sampler, "target", "node", node, "path",
                     is_rotation ? "rotation" : "translation"));
}

void gltf_set_extras(Gltf *gltf, json_t *extras)
{
    json_object_set_new(gltf->root, "extras", extras);
}

static void write_chunk(Buffer *out, const char *type, const Buffer *content)
{
    buffer_add_le(out, (uint32_t)content->size, 4);
    buffer_add(out, type, 4);
    buffer_add(out, content->data, content->size);
}

void gltf_finish(Gltf *gltf, Buffer *out)
{
    size_t binary_size = gltf->binary.size;
    if (binary_size > 0)
        append(gltf->root, "buffers", json_pack("{sI}", "byteLength", (json_int_t)binary_size));
    Buffer text = {0};
    json_write(&text, gltf->root, false);
    pad(&text, ' ');

    buffer_add_string(out, "glTF");
    buffer_add_le(out, GLB_VERSION, 4);
    buffer_add_le(out,
                  (uint32_t)(GLB_HEADER_SIZE + CHUNK_HEADER_SIZE + text.size +
                             (binary_size ? CHUNK_HEADER_SIZE + binary_size : 0)),
                  4);
    write_chunk(out, "JSON", &text);
    if (binary_size > 0)
        write_chunk(out, "BIN", &gltf->binary);
    buffer_free(&text);
    buffer_free(&gltf->binary);
    arena_free(gltf->arena);
}

#include "body/gltf/gltf.h"

#include "bake/image/png.h"
#include "core/format/json.h"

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
    const Image **images;
    size_t image_count;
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

static int texture_of(Gltf *gltf, const SurfaceTexture *texture)
{
    const Image *image = texture->image;
    for (size_t i = 0; i < gltf->image_count; i++)
        if (gltf->images[i] == image)
            return (int)i;
    *ARENA_APPEND(gltf->arena, gltf->images, gltf->image_count) = image;
    int colours = image->shape.channels < IMAGE_RGB ? IMAGE_GREY : IMAGE_RGB;
    Image picture = image_view(image, PLANE_RED, texture->is_opaque ? colours : colours + 1);
    png_write(&gltf->binary, &picture);
    int source = append(
        gltf->root, "images",
        json_pack("{si ss}", "bufferView", end_view(gltf, NO_TARGET), "mimeType", "image/png"));
    return append(gltf->root, "textures", json_pack("{si}", "source", source));
}

static json_t *linear_colour(const Surface *surface)
{
    const float *colour = surface->material.colour;
    json_t *factor = json_array();
    for (int c = 0; c < IMAGE_RGB; c++)
        json_array_append_new(
            factor, json_float(powf(surface->texture ? colour[c] : colour[c] * SURFACE_GREY,
                                    MATERIAL_GAMMA)));
    json_array_append_new(factor, json_float(colour[PLANE_ALPHA]));
    return factor;
}

static void set_alpha_mode(json_t *material, const Surface *surface)
{
    bool is_masked = surface->material.alpha_mode == ALPHA_MASK;
    const char *mode = is_masked || surface->is_cut_out ? "MASK" : "BLEND";
    if (surface_is_opaque(surface))
        mode = "OPAQUE";
    else if (is_masked)
        json_object_set_new(material, "alphaCutoff", json_float(surface->material.cutoff));
    json_object_set_new(material, "alphaMode", json_string(mode));
}

static int add_material(Gltf *gltf, const Surface *surface)
{
    json_t *shading = json_pack("{si sf so}", "metallicFactor", 0, "roughnessFactor", 0.85,
                                "baseColorFactor", linear_colour(surface));
    if (surface->texture)
        json_object_set_new(shading, "baseColorTexture",
                            json_pack("{si}", "index", texture_of(gltf, surface->texture)));
    json_t *material =
        json_pack("{so so sb}", "name", json_text(surface->name), "pbrMetallicRoughness", shading,
                  "doubleSided", surface->material.two_sided);
    set_alpha_mode(material, surface);
    if (surface->material.fullbright) {
        json_object_set_new(material, "extensions", json_pack("{s{}}", "KHR_materials_unlit"));
        json_object_set_new(gltf->root, "extensionsUsed", json_pack("[s]", "KHR_materials_unlit"));
    }
    return append(gltf->root, "materials", material);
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

static json_t *add_attributes(Gltf *gltf, const Geometry *geometry, bool skinned)
{
    const Vertex *vertices = geometry->vertices;
    size_t count = geometry->vertex_count;
    json_t *attributes = json_pack("{si}", "POSITION", add_positions(gltf, geometry));
    for (size_t i = 0; i < count; i++)
        add_vector(gltf, vec_to_y_up(vertices[i].normal));
    json_object_set_new(attributes, "NORMAL",
                        json_integer(end_accessor(gltf, ARRAY_BUFFER, FLOAT, "VEC3", count)));
    for (size_t i = 0; i < count; i++) {
        buffer_add_f32(&gltf->binary, vertices[i].u);
        buffer_add_f32(&gltf->binary, 1 - vertices[i].v);
    }
    json_object_set_new(attributes, "TEXCOORD_0",
                        json_integer(end_accessor(gltf, ARRAY_BUFFER, FLOAT, "VEC2", count)));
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
    json_t *attributes = add_attributes(gltf, geometry, skinned);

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
                                "material", add_material(gltf, surface)));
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

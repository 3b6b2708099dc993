#include "body/scene/part_surfaces.h"

#include "body/prim/sculpt.h"
#include "body/scene/scene_textures.h"
#include "core/base/clock.h"

enum { JOINT_NUMBERS = UINT8_MAX + 1 }; /* that a mesh's vertex can hold */

typedef struct {
    SceneBuilder *builder;
    const Attachments *worn;
    const ImageJob *sculpts; /* parallel to the supplies' maps */
    size_t triangles, vertices;

    /* The attachment that is being added. */
    const Attachment *attachment;
    size_t point;   /* its joint, or JOINT_NONE */
    Placement root; /* in avatar space */
} Adder;

/* A part's faces before they are put in their place. */
typedef struct {
    PrimFaces faces;
    Vec3 scale;
    const MeshSkin *skin; /* NULL unless it is rigged */
} Shape;

static Placement within(Placement outer, Vec3 position, Quat rotation)
{
    return (Placement){vec_add(outer.position, quat_rotate(outer.rotation, position)),
                       quat_times(outer.rotation, rotation)};
}

static Placement place_of(const Adder *adder, const Part *part)
{
    bool is_root = part == adder->attachment->object->parts;
    return is_root ? adder->root : within(adder->root, part->offset, part->rotation);
}

static void make_prim(const Adder *adder, Arena *scratch, const Part *part, Shape *shape)
{
    Lod lod = adder->builder->parts.lod;
    if (part->shape.path != PATH_FLEXIBLE) {
        shape->faces = prim_make(scratch, &part->shape, NULL, lod);
        return;
    }
    Path path;
    flexi_make_path(&path, &part->shape, &part->flexi, part->scale, place_of(adder, part).rotation);
    shape->faces = prim_make(scratch, &part->shape, &path, lod);
    shape->scale = (Vec3){1, 1, 1};
}

static void make_sculpt(const Adder *adder, Arena *scratch, const Part *part, Shape *shape)
{
    const AssetSet *maps = &adder->builder->parts.face_assets->sculpt_maps;
    const ImageJob *map = &adder->sculpts[asset_set_index(maps, part->asset_id)];
    if (!map->result) {
        attachment_warn_of_hole(adder->worn, adder->attachment, "sculpt map", part->asset_id);
        return;
    }
    if (map->facts.damage)
        attachment_warn_of_damage(adder->worn, adder->attachment, "sculpt map", part->asset_id);
    shape->faces = (PrimFaces){{sculpt_make(scratch, map->result, part->sculpt_type)}, 1};
}

static void flip_mesh(Arena *scratch, Geometry *geometry, int type)
{
    float position_sign = type & SCULPT_MIRROR ? -1 : 1;
    float normal_sign = type & SCULPT_INVERT ? -position_sign : position_sign;
    for (Vertex *vertex = geometry->vertices;
         vertex != END_OF(geometry->vertices, geometry->vertex_count); vertex++) {
        vertex->position = vec_scale(vertex->position, position_sign);
        vertex->normal = vec_scale(vertex->normal, normal_sign);
    }
    if (normal_sign < 0)
        geometry_reverse(scratch, geometry);
}

static bool fail_in_mesh(const Adder *adder, const Part *part, Error *err)
{
    const Attachment *attachment = adder->attachment;
    if (err->code == ERROR_INVALID)
        assets_reject(adder->worn->assets, part->asset_id);
    bool is_wanted_as_error = attachment->is_bare && attachment->is_strict;
    if (err->code != ERROR_INVALID || is_wanted_as_error)
        return FAIL_IN(err, "attachment %s", attachment_name(adder->builder->arena, attachment));
    error_clear(err);
    attachment_warn_of_hole(adder->worn, attachment, "mesh", part->asset_id);
    return true;
}

static bool make_mesh(const Adder *adder, Arena *scratch, const Part *part, Shape *shape,
                      Error *err)
{
    const WornMesh *mesh = attachments_mesh(adder->worn, part);
    if (!mesh)
        return true;
    MeshAsset asset = *mesh->asset;
    asset.arena = scratch;
    asset.breaches = (Warnings){.arena = scratch};
    MeshLod lod;
    if (!mesh_asset_read_faces(&asset, mesh_asset_nearest_lod(&asset, adder->builder->parts.lod),
                               &lod, err))
        return fail_in_mesh(adder, part, err);
    for (size_t i = 0; i < lod.face_count; i++) {
        if (part->sculpt_type & (SCULPT_MIRROR | SCULPT_INVERT))
            flip_mesh(scratch, &lod.faces[i], part->sculpt_type);
        shape->faces.faces[shape->faces.count++] = lod.faces[i];
    }
    if (adder->attachment->is_bare && part->scale.x == 0)
        shape->scale = lod.scale;
    shape->skin = mesh->skin.joint_count > 0 ? &mesh->skin : NULL;
    return true;
}

/* For each joint number that a vertex can hold: its map, and which joint of the skeleton it is. */
typedef struct {
    Affine maps[JOINT_NUMBERS];
    size_t joints[JOINT_NUMBERS];
} Binding;

static size_t bind_to_skeleton(const SceneBuilder *builder, const MeshSkin *skin, Binding *binding)
{
    size_t count = MIN(skin->joint_count, MESH_JOINT_LIMIT);
    for (size_t i = 0; i < count; i++) {
        size_t joint = skeleton_resolve(builder->scene->skeleton, skin->joint_names[i]);
        binding->joints[i] = joint == JOINT_NONE ? 0 : joint; /* the pelvis */
        binding->maps[i] = affine_times(builder->joint_maps[binding->joints[i]],
                                        affine_times(skin->inverse_binds[i], skin->bind_shape));
    }
    return count;
}

/* A rigged part has the form in which it was bound. In an animated object, its pelvis is the root.
 */
static Affine rigid_map(const Adder *adder, const Part *part, const Shape *shape)
{
    if (!shape->skin) {
        Placement place = place_of(adder, part);
        return affine_of(place.position, place.rotation, shape->scale);
    }
    const Skeleton *skeleton = adder->builder->scene->skeleton;
    if (!skeleton || skeleton->count == 0)
        return shape->skin->bind_shape;
    Placement feet =
        within(adder->root, vec_scale(vec_of(skeleton->joints[0].position), -1), QUAT_IDENTITY);
    return affine_times(affine_of(feet.position, feet.rotation, (Vec3){1, 1, 1}),
                        shape->skin->bind_shape);
}

/* Returns false if the body has no place for the part. */
static bool bind(const Adder *adder, const Part *part, const Shape *shape, Binding *binding)
{
    const Skeleton *skeleton = adder->builder->scene->skeleton;
    size_t count = 1;
    if (shape->skin && skeleton && skeleton->count > 0 && !adder->attachment->object->is_animated) {
        count = bind_to_skeleton(adder->builder, shape->skin, binding);
    } else if (adder->point != JOINT_NONE) {
        binding->maps[0] = rigid_map(adder, part, shape);
        binding->joints[0] = adder->point;
    } else {
        return false;
    }
    for (size_t i = count; part->kind == PART_MESH && i < JOINT_NUMBERS; i++) {
        binding->maps[i] = binding->maps[i - 1];
        binding->joints[i] = binding->joints[i - 1];
    }
    return true;
}

/* The texture lies flat on the part, twice to the metre, whichever way the face points. */
static void map_planar(Vertex *vertex, Vec3 scale)
{
    Vec3 normal = vertex->normal;
    Vec3 across = {normal.y > 0 ? -1 : 1, 0, 0};
    if (fabsf(normal.x) >= 0.5F)
        across = (Vec3){0, copysignf(1, normal.x), 0};
    Vec3 point = vec_times(vertex->position, scale);
    vertex->u = 0.5F + 2 * vec_dot(across, point);
    vertex->v = 0.5F - 2 * vec_dot(vec_cross(across, normal), point);
}

static void map_texture(Geometry *geometry, const Material *material, Vec3 scale)
{
    for (Vertex *vertex = geometry->vertices;
         vertex != END_OF(geometry->vertices, geometry->vertex_count); vertex++) {
        if (material->planar)
            map_planar(vertex, scale);
        Uv mapped = uv_map_point(&material->map, (Uv){vertex->u, vertex->v});
        vertex->u = mapped.u;
        vertex->v = mapped.v;
    }
}

static const char *name_of_face(const Adder *adder, const Part *part, size_t face)
{
    const Attachment *attachment = adder->attachment;
    Arena *arena = adder->builder->arena;
    if (attachment->is_bare)
        return arena_printf(arena, "%s.%zu", uuid_text(attachment->spec->asset_id).text, face);
    const Part *root = attachment->object->parts;
    const char *name = attachment->spec->name ? attachment->spec->name : root->name;
    return arena_printf(arena, "%s.%td.%zu", name, part - root, face);
}

static bool is_drawn(const Adder *adder, const Material *material)
{
    const Figure *figure = adder->builder->parts.figure;
    Slot slot = slot_on_mesh(material->texture);
    if (slot != SLOT_NONE && figure && figure->appearance->bakes[slot].state == BAKE_INVISIBLE)
        return false;
    return material_is_drawn(material);
}

static bool count_geometry(Adder *adder, const Geometry *geometry, Error *err)
{
    adder->triangles += geometry->triangle_count;
    adder->vertices += geometry->vertex_count;
    if (adder->triangles > SCENE_TRIANGLE_LIMIT || adder->vertices > SCENE_VERTEX_LIMIT)
        return FAIL(err, ERROR_TOO_LARGE,
                    "more than the limit of %d triangles or vertices, even at the lowest detail",
                    SCENE_TRIANGLE_LIMIT);
    /* The list of surfaces doubles as it grows, and is then copied. */
    return arena_charge(adder->builder->arena, geometry_bytes(geometry) + 8 * sizeof(Surface), err);
}

/* The entry's texture decides, though the face is clear or a PBR material covers it. */
static void hide_base_body(const Adder *adder, const PartFace *face)
{
    Slot slot = slot_on_mesh(face->entry.texture);
    if (slot != SLOT_NONE && !adder->attachment->object->is_animated)
        adder->builder->is_on_mesh[slot] = true;
}

static bool add_faces(Adder *adder, const Part *part, const Shape *shape, const FaceLook *looks,
                      Error *err)
{
    SceneBuilder *builder = adder->builder;
    Binding binding;
    if (!bind(adder, part, shape, &binding))
        return true;
    for (size_t face = 0; face < shape->faces.count; face++) {
        const Material *material = &looks[face].material;
        Slot slot = slot_on_mesh(material->texture);
        hide_base_body(adder, &part->faces[face]);
        const Geometry *geometry = &shape->faces.faces[face];
        if (!is_drawn(adder, material) || geometry->triangle_count == 0)
            continue;
        if (!count_geometry(adder, geometry, err))
            return false;
        if (!uuid_is_null(looks[face].lacking))
            attachment_warn_of_gap(adder->worn, adder->attachment, "material", looks[face].lacking);

        Surface *surface =
            ARENA_APPEND(builder->arena, builder->scene->surfaces, builder->scene->count);
        *surface =
            (Surface){name_of_face(adder, part, face), geometry_copy(builder->arena, geometry),
                      *material, .owner = adder->attachment, .bake = slot};
        surface->joint = shape->skin ? JOINT_NONE : binding.joints[0];
        if (adder->attachment->is_bare && slot != SLOT_NONE && slot != SLOT_HAIR)
            material_cut_as_body(&surface->material);
        map_texture(&surface->geometry, material, shape->scale);
        geometry_skin(&surface->geometry, binding.maps, binding.joints);
    }
    return true;
}

static bool add_part(Adder *adder, const Part *part, const FaceLook *looks, Error *err)
{
    if (clock_seconds() > allowance_deadline(arena_allowance(adder->builder->arena)))
        return FAIL(err, ERROR_BUSY, "the deadline passed while attachments were built");
    /* A mesh's inflated block can be far larger than the triangles that are kept from it. */
    Arena *scratch = arena_new_scratch(adder->builder->arena);
    Shape shape = {.scale = part->scale};
    if (part->kind == PART_PRIM)
        make_prim(adder, scratch, part, &shape);
    else if (part->kind == PART_MESH)
        make_mesh(adder, scratch, part, &shape, err);
    else if (material_is_drawn(&looks[0].material))
        make_sculpt(adder, scratch, part, &shape);
    else
        hide_base_body(adder, &part->faces[0]);
    if (!err->code)
        add_faces(adder, part, &shape, looks, err);
    arena_free(scratch);
    return !err->code;
}

/* An object without a wearer is in its point's own frame. */
static void start_attachment(Adder *adder, const Attachment *attachment)
{
    const Scene *scene = adder->builder->scene;
    Placement point = {.rotation = QUAT_IDENTITY};
    adder->attachment = attachment;
    adder->point = scene->skeleton ? skeleton_find_point(scene->skeleton, attachment->point) : 0;
    if (scene->skeleton && adder->point != JOINT_NONE)
        point = scene->joints[adder->point];
    adder->root = within(point, attachment->position, attachment->rotation);
}

bool part_surfaces_add_all(SceneBuilder *builder, Error *err)
{
    const FaceAssets *face_assets = builder->parts.face_assets;
    Adder adder = {builder, face_assets->worn};
    if (!scene_textures_sample_sculpts(builder->arena, builder->parts, &adder.sculpts, err))
        return false;
    for (size_t n = 0; n < adder.worn->count; n++) {
        const Object *object = adder.worn->items[n].object;
        if (!object)
            continue;
        start_attachment(&adder, &adder.worn->items[n]);
        for (size_t i = 0; i < object->part_count; i++) {
            if (!add_part(&adder, &object->parts[i], face_assets->looks[n][i], err))
                return false;
        }
    }
    return true;
}

#include "body/scene.h"

typedef struct {
    Arena *arena;
    SceneParts parts;
    const Appearance *appearance;
    Scene *scene;
    Affine *joint_maps;
    size_t triangles, vertices;
} Builder;

static void add_surface(Builder *builder, Surface surface)
{
    builder->triangles += surface.geometry.triangle_count;
    builder->vertices += surface.geometry.vertex_count;
    if (surface.geometry.triangle_count > 0)
        *ARENA_APPEND(builder->arena, builder->scene->surfaces, builder->scene->count) = surface;
}

static bool is_on_a_mesh(const Figure *figure, Slot slot)
{
    for (size_t i = 0; i < figure->attachment_count; i++) {
        const AttachmentSpec *worn = figure->attachments[i].spec;
        if (uuid_find(worn->faces, worn->face_count, slot_info(slot)->on_mesh) < worn->face_count)
            return true;
    }
    return false;
}

static void add_base_parts(Builder *builder)
{
    const Appearance *appearance = builder->appearance;
    const Definition *definition = &appearance->avatar->character->definition;
    float *values = arena_alloc(builder->arena, definition->param_count, sizeof *values);
    for (size_t i = 0; i < definition->param_count; i++)
        values[i] = avatar_effective(appearance->avatar, NULL, definition->params[i]);
    pose_morphs(builder->parts.performance, definition, values);

    const BaseBody *body = builder->parts.body;
    for (const BasePart *part = body->parts; part < body->parts + body->count; part++) {
        const Image *frame = appearance->bakes[part->slot].frame;
        if (!frame || is_on_a_mesh(builder->parts.figure, part->slot))
            continue;
        Affine maps[COUNT_OF(part->joints)];
        for (size_t i = 0; i < COUNT_OF(maps); i++) {
            maps[i] = builder->joint_maps[part->joints[i]];
            maps[i].origin = affine_point(&maps[i], vec_scale(part->bind_positions[i], -1));
        }
        Geometry geometry =
            base_body_morph(builder->arena, body, part, builder->parts.lod, values, frame);
        geometry_skin(&geometry, maps, part->joints);
        add_surface(builder, (Surface){part->name, geometry, frame, part->two_sided,
                                       part->two_sided && part->slot != SLOT_SKIRT});
    }
}

/* For each joint number that a vertex can hold: its map, and which joint of the skeleton it is. */
static void bind(const Builder *builder, const Attachment *attachment, Vec3 own_scale, Affine *maps,
                 size_t *joints)
{
    const MeshSkin *skin = &attachment->skin;
    const AttachmentSpec *worn = attachment->spec;
    if (skin->joint_count == 0) {
        const Placement *point = &builder->scene->joints[attachment->point];
        maps[0] =
            affine_times(affine_of(point->position, point->rotation, (Vec3){1, 1, 1}),
                         affine_of(vec_of(worn->position), quat_euler_zyx(vec_of(worn->rotation)),
                                   worn->scale[0] > 0 ? vec_of(worn->scale) : own_scale));
        joints[0] = attachment->point;
    }
    size_t count = MIN(skin->joint_count, MESH_JOINT_LIMIT);
    for (size_t i = 0; i < count; i++) {
        size_t joint = skeleton_resolve(builder->scene->skeleton, skin->joint_names[i]);
        joints[i] = joint == JOINT_NONE ? 0 : joint; /* the pelvis */
        maps[i] = affine_times(builder->joint_maps[joints[i]],
                               affine_times(skin->inverse_binds[i], skin->bind_shape));
    }
    for (size_t i = MAX(count, 1); i <= UINT8_MAX; i++) {
        maps[i] = maps[i - 1];
        joints[i] = joints[i - 1];
    }
}

/* Returns false for a face that is not to be drawn. */
static bool find_texture(const Builder *builder, const AttachmentSpec *worn, size_t face,
                         Surface *surface)
{
    Uuid id = face < worn->face_count ? worn->faces[face] : (Uuid){0};
    Slot slot = slot_on_mesh(id);
    if (slot != SLOT_NONE)
        surface->texture = builder->appearance->bakes[slot].frame;
    else
        surface->texture = face_textures_find(&builder->parts.textures, id);
    surface->sheer = slot == SLOT_NONE || slot == SLOT_HAIR;
    return slot == SLOT_NONE || builder->appearance->bakes[slot].state != BAKE_INVISIBLE;
}

static bool add_attachment(Builder *builder, const Attachment *attachment, Error *err)
{
    /* The inflated block can be far larger than the triangles that are kept from it. */
    MeshAsset asset = *attachment->asset;
    asset.arena = arena_new_scratch(builder->arena);
    asset.breaches = (Warnings){.arena = asset.arena};
    MeshLod lod;
    bool ok = mesh_asset_read_faces(&asset, mesh_asset_nearest_lod(&asset, builder->parts.lod),
                                    &lod, err);
    Affine maps[UINT8_MAX + 1];
    size_t joints[UINT8_MAX + 1];
    if (ok)
        bind(builder, attachment, lod.scale, maps, joints);
    for (size_t face = 0; ok && face < lod.face_count; face++) {
        Surface surface = {arena_printf(builder->arena, "%s.%zu",
                                        uuid_text(attachment->spec->asset_id).text, face)};
        if (!find_texture(builder, attachment->spec, face, &surface))
            continue;
        ok = arena_charge(builder->arena, geometry_bytes(&lod.faces[face]), err);
        if (!ok)
            break;
        surface.geometry = geometry_copy(builder->arena, &lod.faces[face]);
        geometry_skin(&surface.geometry, maps, joints);
        add_surface(builder, surface);
    }
    arena_free(asset.arena);
    if (ok)
        return true;
    assets_reject(builder->appearance->assets, attachment->spec->asset_id);
    return FAIL_IN(err, "attachment %s", uuid_text(attachment->spec->asset_id).text);
}

bool scene_build(Arena *arena, SceneParts parts, const Placement *joints, Scene *scene, Error *err)
{
    const Appearance *appearance = parts.figure->appearance;
    const Skeleton *skeleton = &appearance->avatar->character->skeleton;
    *scene = (Scene){skeleton, joints};
    Builder builder = {arena, parts, appearance, scene,
                       arena_alloc(arena, skeleton->count, sizeof(Affine))};
    for (size_t i = 0; i < skeleton->count; i++)
        builder.joint_maps[i] = affine_of(joints[i].position, joints[i].rotation,
                                          vec_of(parts.figure->proportions->joints[i].scale));

    add_base_parts(&builder);
    for (size_t i = 0; i < parts.figure->attachment_count; i++) {
        if (!add_attachment(&builder, &parts.figure->attachments[i], err))
            return false;
        if (builder.triangles > SCENE_TRIANGLE_LIMIT || builder.vertices > SCENE_VERTEX_LIMIT)
            return FAIL(err, ERROR_TOO_LARGE,
                        "more than the limit of %d triangles or vertices; try a lower lod",
                        SCENE_TRIANGLE_LIMIT);
    }
    return true;
}

static bool is_first_use(const Scene *scene, size_t surface)
{
    for (size_t i = 0; i < surface; i++)
        if (scene->surfaces[i].texture == scene->surfaces[surface].texture)
            return false;
    return true;
}

SceneSize scene_measure(const Scene *scene)
{
    SceneSize size = {0};
    for (size_t i = 0; i < scene->count; i++) {
        const Surface *surface = &scene->surfaces[i];
        size.vertices += surface->geometry.vertex_count;
        size.triangles += surface->geometry.triangle_count;
        if (surface->texture && is_first_use(scene, i))
            size.texels += image_area(surface->texture->shape);
    }
    return size;
}

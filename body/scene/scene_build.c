#include "body/scene/scene_build.h"

#include "body/scene/part_surfaces.h"

static void add_base_parts(SceneBuilder *builder)
{
    const Appearance *appearance = builder->parts.figure->appearance;
    const Definition *definition = &appearance->avatar->character->definition;
    float *values = arena_alloc(builder->arena, definition->param_count, sizeof *values);
    for (size_t i = 0; i < definition->param_count; i++)
        values[i] = avatar_effective(appearance->avatar, NULL, definition->params[i]);
    pose_morphs(builder->parts.performance, definition, values);

    const BaseBody *body = builder->parts.body;
    for (const BasePart *part = body->parts; part != END_OF(body->parts, body->count); part++) {
        const Image *frame = appearance->bakes[part->slot].frame;
        if (!frame || builder->is_on_mesh[part->slot])
            continue;
        Affine maps[COUNT_OF(part->joints)];
        for (size_t i = 0; i < COUNT_OF(maps); i++) {
            maps[i] = builder->joint_maps[part->joints[i]];
            maps[i].origin = affine_point(&maps[i], vec_scale(part->bind_positions[i], -1));
        }
        Surface surface = {
            .name = part->name,
            .geometry =
                base_body_morph(builder->arena, body, part, builder->parts.lod, values, frame),
            .material = material_plain(slot_info(part->slot)->on_mesh),
            .bake = part->slot,
            .joint = JOINT_NONE,
        };
        surface.material.two_sided = part->two_sided;
        if (!part->two_sided)
            material_cut_as_body(&surface.material);
        geometry_skin(&surface.geometry, maps, part->joints);
        if (surface.geometry.triangle_count > 0)
            *ARENA_APPEND(builder->arena, builder->scene->surfaces, builder->scene->count) =
                surface;
    }
}

static void show_bakes(Arena *arena, Scene *scene, const Appearance *appearance)
{
    const SurfaceTexture *textures[SLOT_COUNT] = {0};
    for (Surface *surface = scene->surfaces; surface != END_OF(scene->surfaces, scene->count);
         surface++) {
        Slot slot = surface->bake;
        if (slot == SLOT_NONE || !appearance->bakes[slot].frame)
            continue;
        if (!textures[slot])
            textures[slot] = surface_texture_new(arena, appearance->bakes[slot].frame);
        surface->texture = textures[slot];
    }
}

/* The attachments are built first, since they decide what is left of the base body. */
static bool build_at_one_level(SceneBuilder *builder, const Placement *joints, Error *err)
{
    const Figure *figure = builder->parts.figure;
    Scene *scene = builder->scene;
    *scene = (Scene){figure ? &figure->appearance->avatar->character->skeleton : NULL, joints};
    if (!figure)
        return part_surfaces_add_all(builder, err);

    builder->joint_maps = arena_alloc(builder->arena, scene->skeleton->count, sizeof(Affine));
    for (size_t i = 0; i < scene->skeleton->count; i++)
        builder->joint_maps[i] = affine_of(joints[i].position, joints[i].rotation,
                                           vec_of(figure->proportions->joints[i].scale));
    if (!part_surfaces_add_all(builder, err))
        return false;
    Scene attached = *scene;
    *scene = (Scene){scene->skeleton, joints};
    add_base_parts(builder);
    for (size_t i = 0; i < attached.count; i++)
        *ARENA_APPEND(builder->arena, scene->surfaces, scene->count) = attached.surfaces[i];
    show_bakes(builder->arena, scene, figure->appearance);
    return true;
}

/* Each try has memory of its own, so that one that fails gives it all back. */
bool scene_build(Arena *arena, SceneParts parts, const Placement *joints, Scene *scene, Error *err)
{
    Lod wanted = parts.lod;
    for (;; parts.lod++) {
        SceneBuilder builder = {arena_new_scratch(arena), parts, scene};
        if (build_at_one_level(&builder, joints, err)) {
            arena_keep(arena, builder.arena);
            break;
        }
        arena_free(builder.arena);
        if (err->code != ERROR_TOO_LARGE || parts.lod == LOD_LOWEST)
            return false;
        error_clear(err);
    }
    if (parts.lod != wanted)
        warnings_add(parts.face_assets->worn->warnings, "lower_detail",
                     "the outfit is too heavy at %s detail, so it is drawn at %s",
                     lod_names[wanted], lod_names[parts.lod]);
    return true;
}

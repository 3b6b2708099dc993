#include "body/figure.h"

#include <string.h>

#define LEAST_OFFSET 0.0001F /* metres */

static bool attach(Figure *figure, const AttachmentSpec *spec, const Blob *file, Error *err)
{
    const Appearance *appearance = figure->appearance;
    Attachment attachment = {
        .spec = spec,
        .asset = mesh_asset_open(appearance->arena, file->bytes, err),
        .point = skeleton_find_point(&appearance->avatar->character->skeleton, spec->point),
    };
    if (attachment.asset)
        mesh_asset_read_skin(attachment.asset, &attachment.skin, err);
    if (err->code) {
        assets_reject(appearance->assets, spec->asset_id);
        return FAIL_IN(err, "attachment %s", uuid_text(spec->asset_id).text);
    }
    if (attachment.skin.joint_count == 0 && attachment.point == JOINT_NONE)
        warnings_add(appearance->warnings, "unknown_point",
                     "attachment %s is left out: the body has no point %d",
                     uuid_text(spec->asset_id).text, spec->point);
    else
        *ARENA_APPEND(appearance->arena, figure->attachments, figure->attachment_count) =
            attachment;
    return true;
}

static bool attach_all(Figure *figure, const AttachmentSpec *specs, size_t count, Error *err)
{
    Arena *arena = figure->appearance->arena;
    Uuid *ids = arena_alloc(arena, count, sizeof *ids);
    const Blob **files = arena_alloc(arena, count, sizeof(Blob *));
    for (size_t i = 0; i < count; i++)
        ids[i] = specs[i].asset_id;
    if (!assets_fetch(figure->appearance->assets, arena, ids, count, files, err))
        return false;
    for (size_t i = 0; i < count; i++) {
        if (!files[i])
            error_add_id(err, ERROR_MISSING_ASSET, ids[i], "not found");
        if (err->code)
            continue;
        if (!attach(figure, &specs[i], files[i], err))
            return false;
    }
    return !err->code;
}

static void shape_skeleton(Figure *figure)
{
    const Appearance *appearance = figure->appearance;
    Arena *arena = appearance->arena;
    const Skeleton *skeleton = &appearance->avatar->character->skeleton;
    JointOffset *offsets = NULL;
    size_t count = 0;
    Uuid lifter = {0};
    for (size_t n = 0; n < figure->attachment_count; n++) {
        const MeshSkin *skin = &figure->attachments[n].skin;
        Uuid mesh = figure->attachments[n].spec->asset_id;
        for (size_t i = 0; skin->joint_positions && i < skin->joint_count; i++) {
            size_t joint = skeleton_resolve(skeleton, skin->joint_names[i]);
            Vec3 at = skin->joint_positions[i];
            if (joint != JOINT_NONE &&
                vec_length(vec_sub(at, vec_of(skeleton->joints[joint].position))) > LEAST_OFFSET)
                *ARENA_APPEND(arena, offsets, count) =
                    (JointOffset){joint, {at.x, at.y, at.z}, skin->locks_scale, mesh};
        }
        if (skin->pelvis_offset != 0 && memcmp(&mesh, &lifter, sizeof mesh) >= 0) {
            figure->lift = skin->pelvis_offset;
            lifter = mesh;
        }
    }
    figure->proportions = proportions_of(arena, appearance->avatar, offsets, count);
}

Figure *figure_new(const Appearance *appearance, const AttachmentSpec *specs, size_t count,
                   Error *err)
{
    Figure *figure = ARENA_NEW(appearance->arena, Figure);
    figure->appearance = appearance;
    if (!attach_all(figure, specs, count, err))
        return NULL;
    shape_skeleton(figure);
    return figure;
}

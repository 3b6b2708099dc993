#include "body/figure.h"

#include <string.h>

#define LEAST_OFFSET 0.0001F /* metres */

typedef struct {
    Figure *figure;
    const Skeleton *skeleton;
    JointOffset *offsets;
    size_t count;
    Uuid lifter; /* the mesh whose pelvis offset counts */
} Offsets;

static Figure *allocate(const Appearance *appearance)
{
    Figure *figure = ARENA_NEW(appearance->arena, Figure);
    *figure = (Figure){appearance, {appearance->arena, appearance->assets, appearance->warnings}};
    return figure;
}

Figure *figure_new(const Appearance *appearance, const AttachmentSpec *specs, size_t count)
{
    Figure *figure = allocate(appearance);
    attachments_list(&figure->worn, specs, count);
    figure->proportions = proportions_of(appearance->arena, appearance->avatar, NULL, 0);
    return figure;
}

static void add_offsets(Offsets *found, Uuid mesh, const MeshSkin *skin)
{
    const Skeleton *skeleton = found->skeleton;
    for (size_t i = 0; skin->joint_positions && i < skin->joint_count; i++) {
        size_t joint = skeleton_resolve(skeleton, skin->joint_names[i]);
        Vec3 at = skin->joint_positions[i];
        if (joint != JOINT_NONE &&
            vec_length(vec_sub(at, vec_of(skeleton->joints[joint].position))) > LEAST_OFFSET)
            *ARENA_APPEND(found->figure->worn.arena, found->offsets, found->count) =
                (JointOffset){joint, {at.x, at.y, at.z}, skin->locks_scale, mesh};
    }
    if (skin->pelvis_offset != 0 && memcmp(&mesh, &found->lifter, sizeof mesh) >= 0) {
        found->figure->lift = skin->pelvis_offset;
        found->lifter = mesh;
    }
}

/* Every rigged part counts, the transparent ones too. Returns whether any part sits on the point.
 */
static bool survey(Offsets *found, bool *counted, const Object *object)
{
    const Attachments *worn = &found->figure->worn;
    bool has_rigid_part = false;
    for (const Part *part = object->parts; part != END_OF(object->parts, object->part_count);
         part++) {
        const WornMesh *mesh = attachments_mesh(worn, part);
        if (!mesh || mesh->skin.joint_count == 0 || object->is_animated) {
            has_rigid_part = true;
            continue;
        }
        if (!counted[mesh - worn->meshes])
            add_offsets(found, part->asset_id, &mesh->skin);
        counted[mesh - worn->meshes] = true;
    }
    return has_rigid_part;
}

Figure *figure_read(const Appearance *appearance, const AttachmentSpec *specs, size_t count,
                    bool strict, Error *err)
{
    Arena *arena = appearance->arena;
    Figure *figure = allocate(appearance);
    const Attachments *worn = &figure->worn;
    if (!attachments_read(&figure->worn, specs, count, strict, err))
        return NULL;

    Offsets found = {figure, &appearance->avatar->character->skeleton};
    bool *counted = arena_alloc(arena, worn->mesh_files.count, sizeof *counted);
    for (const Attachment *item = worn->items; item != END_OF(worn->items, worn->count); item++) {
        bool needs_point = item->object && survey(&found, counted, item->object);
        if (!needs_point || skeleton_find_point(found.skeleton, item->point) != JOINT_NONE)
            continue;
        *worn->has_hole = true;
        warnings_add(appearance->warnings, "unknown_point",
                     "attachment %s is left out: the body has no point %d",
                     attachment_name(arena, item), item->point);
    }
    figure->proportions = proportions_of(arena, appearance->avatar, found.offsets, found.count);
    figure->has_joint_offsets = found.count > 0;
    return figure;
}

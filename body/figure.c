#include "body/figure.h"

#include <string.h>

#include "bake/request/fields.h"
#include "core/format/json.h"

#define LEAST_OFFSET 0.0001F /* metres */

static bool gives_way(const Request *request, const RequestAttachment *attachment)
{
    for (size_t i = 0; attachment->implied && i < request->attachment_count; i++)
        if (!request->attachments[i].implied &&
            uuid_equal(request->attachments[i].asset_id, attachment->asset_id))
            return true;
    return false;
}

static bool attach(Figure *figure, const RequestAttachment *wanted, const Blob *file, Error *err)
{
    Request *request = figure->appearance->request;
    Attachment attachment = {
        .request = wanted,
        .asset = mesh_asset_open(request->arena, file->bytes, err),
        .point =
            skeleton_find_point(&figure->appearance->avatar->character->skeleton, wanted->point),
    };
    if (attachment.asset)
        mesh_asset_read_skin(attachment.asset, &attachment.skin, err);
    if (err->code) {
        assets_reject(figure->appearance->assets, wanted->asset_id);
        return FAIL_IN(err, "attachment %s", uuid_text(wanted->asset_id).text);
    }
    if (attachment.skin.joint_count == 0 && attachment.point == JOINT_NONE)
        warnings_add(&request->warnings, "unknown_point",
                     "attachment %s is left out: the body has no point %d",
                     uuid_text(wanted->asset_id).text, wanted->point);
    else
        *ARENA_APPEND(request->arena, figure->attachments, figure->attachment_count) = attachment;
    return true;
}

static bool attach_all(Figure *figure, Error *err)
{
    const Request *request = figure->appearance->request;
    size_t count = request->attachment_count;
    Uuid *ids = arena_alloc(request->arena, count, sizeof *ids);
    const Blob **files = arena_alloc(request->arena, count, sizeof(Blob *));
    for (size_t i = 0; i < count; i++)
        ids[i] = request->attachments[i].asset_id;
    if (!assets_fetch(figure->appearance->assets, request->arena, ids, count, files, err))
        return false;
    for (size_t i = 0; i < count; i++) {
        if (!files[i])
            error_add_id(err, ERROR_MISSING_ASSET, ids[i], "not found");
        else if (!err->code && !gives_way(request, &request->attachments[i]) &&
                 !attach(figure, &request->attachments[i], files[i], err))
            return false;
    }
    return !err->code;
}

static void shape_skeleton(Figure *figure)
{
    Appearance *appearance = figure->appearance;
    Arena *arena = appearance->request->arena;
    const Skeleton *skeleton = &appearance->avatar->character->skeleton;
    JointOffset *offsets = NULL;
    size_t count = 0;
    Uuid lifter = {0};
    for (size_t n = 0; n < figure->attachment_count; n++) {
        const MeshSkin *skin = &figure->attachments[n].skin;
        Uuid mesh = figure->attachments[n].request->asset_id;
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
    if (count > 0 || !appearance->build)
        appearance->build = build_of(arena, appearance->avatar, offsets, count);
}

static Figure *figure_of(Appearance *appearance, Error *err)
{
    Figure *figure = ARENA_NEW(appearance->request->arena, Figure);
    figure->appearance = appearance;
    if (!attach_all(figure, err))
        return NULL;
    shape_skeleton(figure);
    return figure;
}

Figure *figure_resolve(Request *request, const Character *character, const Assets *assets,
                       Error *err)
{
    Appearance *appearance = appearance_resolve(request, character, assets, err);
    return appearance ? figure_of(appearance, err) : NULL;
}

Figure *figure_of_document(Request *request, const json_t *document, const Character *character,
                           const Assets *assets, Error *err)
{
    Arena *arena = request->arena;
    const json_t *numbers = json_object_get(document, "visual_params");
    size_t size = json_array_size(numbers);
    if (size != character->definition.vector_size) {
        error_set(err, ERROR_INCOMPLETE,
                  "the appearance was made with another character; put it again");
        return NULL;
    }
    uint8_t *vector = arena_alloc(arena, size, 1);
    for (size_t i = 0; i < size; i++)
        vector[i] = (uint8_t)json_integer_value(json_array_get(numbers, i));

    Appearance *appearance = ARENA_NEW(arena, Appearance);
    *appearance =
        (Appearance){request, request_assets(request, assets),
                     avatar_from_vector(arena, character, (Bytes){vector, size}), .has_ids = true};
    for (Slot slot = 0; slot < SLOT_COUNT; slot++) {
        Uuid id = json_get_uuid(
            json_object_get(json_object_get(document, "bakes"), slot_info(slot)->name), "id");
        BakeState state = uuid_equal(id, TEXTURE_INVISIBLE) ? BAKE_INVISIBLE
                          : face_has_image(id)              ? BAKE_BAKED
                                                            : BAKE_UNUSED;
        appearance->bakes[slot] = (Bake){state, id};
    }
    warnings_add_all(&request->warnings, &character->warnings);
    document_check_character(document, character, &request->warnings);
    const json_t *worn = json_give(
        arena, json_pack("{sO*}", "attachments", json_object_get(document, "attachments")));
    return fields_read(request, worn, err) ? figure_of(appearance, err) : NULL;
}

static json_t *describe_joints(const Appearance *appearance)
{
    const Skeleton *skeleton = &appearance->avatar->character->skeleton;
    json_t *joints = json_object();
    for (size_t i = 0; i < skeleton->count; i++) {
        const BuildJoint *joint = &appearance->build->joints[i];
        json_object_set_new(joints, skeleton->joints[i].name,
                            json_pack("{so so}", "position", json_vector(joint->position), "scale",
                                      json_vector(joint->scale)));
    }
    return joints;
}

json_t *figure_document(const Figure *figure, DocumentLinks links)
{
    json_t *document = document_of(figure->appearance, links);
    if (figure->attachment_count > 0) {
        json_t *list = json_array();
        for (size_t i = 0; i < figure->attachment_count; i++)
            json_array_append_new(list, fields_describe_attachment(figure->attachments[i].request));
        json_object_set_new(document, "attachments", list);
    }
    if (figure->appearance->request->joints)
        json_object_set_new(document, "joints", describe_joints(figure->appearance));
    return document;
}

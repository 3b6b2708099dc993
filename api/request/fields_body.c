/* The fields about the whole body: attachments, poses and the camera. */
#include <string.h>

#include "api/request/field_value.h"
#include "core/format/json.h"

enum { SMALLEST_PORTRAIT = 16, LARGEST_PORTRAIT = 2048, LAST_POINT = 127 };

static bool read_vector(const json_t *value, float low, float high, float vector[3], Error *err)
{
    bool ok = field_expect(json_array_size(value) == 3, "three numbers", err);
    for (size_t axis = 0; ok && axis < 3; axis++)
        ok = field_float(json_array_get(value, axis), low, high, &vector[axis], err);
    return ok;
}

static bool read_faces(Request *request, const json_t *value, AttachmentSpec *attachment,
                       Error *err)
{
    if (!json_is_array(value) || json_array_size(value) > REQUEST_FACE_LIMIT)
        return FAIL(err, ERROR_INVALID, "must be an array of at most %d", REQUEST_FACE_LIMIT);
    for (size_t i = 0; i < json_array_size(value); i++) {
        const json_t *face = json_array_get(value, i);
        Uuid *id = ARENA_APPEND(request->arena, attachment->faces, attachment->face_count);
        Slot slot = json_is_string(face) ? slot_named(json_string_value(face)) : SLOT_NONE;
        if (slot != SLOT_NONE)
            *id = slot_info(slot)->on_mesh;
        else if (!json_is_null(face) && !uuid_parse(json_bytes(face), id))
            return FAIL(err, ERROR_INVALID,
                        "face %zu must be a texture's id, a slot's name or null", i);
    }
    return true;
}

static bool read_detail(Request *request, AttachmentSpec *attachment, const char *key,
                        const json_t *value, Error *err)
{
    if (strcmp(key, "point") == 0)
        return field_int(value, 1, LAST_POINT, &attachment->point, err);
    if (strcmp(key, "position") == 0)
        return read_vector(value, -64, 64, attachment->position, err);
    if (strcmp(key, "rotation") == 0)
        return read_vector(value, -360, 360, attachment->rotation, err);
    if (strcmp(key, "scale") == 0)
        return read_vector(value, 0.0001F, 64, attachment->scale, err);
    if (strcmp(key, "faces") == 0)
        return read_faces(request, value, attachment, err);
    if (strcmp(key, "asset_id") != 0 && strcmp(key, "data") != 0)
        return FAIL(err, ERROR_INVALID, "unknown field");
    return true;
}

/* An asset is named by its id, or sent along, or both. */
static bool read_source(Request *request, const json_t *entry, Uuid *id, const Blob **file,
                        Error *err)
{
    const json_t *asset_id = json_object_get(entry, "asset_id");
    const json_t *data = json_object_get(entry, "data");
    *file = NULL;
    if (data && !field_blob(request, data, file, err))
        return FAIL_IN(err, "data");
    if (*file)
        *id = digest_uuid((*file)->digest);
    if (!asset_id)
        return field_expect(*file, "an object with \"asset_id\" or \"data\"", err);
    if (!field_uuid(asset_id, id, err))
        return FAIL_IN(err, "asset_id");
    return true;
}

static bool read_attachment(Request *request, const json_t *entry, Error *err)
{
    Uuid id = {0};
    const Blob *file;
    if (!read_source(request, entry, &id, &file, err))
        return false;
    if (file && !request_add_asset(request, id, file, err))
        return false;
    RequestAttachment *attachment = request_add_attachment(request, id, err);
    if (!attachment)
        return false;
    const char *key;
    const json_t *value;
    EACH_MEMBER (entry, key, value) {
        if (!read_detail(request, &attachment->spec, key, value, err))
            return FAIL_IN(err, "%.40s", key);
    }
    return true;
}

json_t *fields_describe_attachment(const AttachmentSpec *attachment)
{
    json_t *faces = json_array();
    for (size_t i = 0; i < attachment->face_count; i++)
        json_array_append_new(faces, json_uuid(attachment->faces[i]));
    return json_pack("{so si so so so* so}", "asset_id", json_uuid(attachment->asset_id), "point",
                     attachment->point, "position", json_vector(attachment->position), "rotation",
                     json_vector(attachment->rotation), "scale",
                     attachment->scale[0] > 0 ? json_vector(attachment->scale) : NULL, "faces",
                     faces);
}

static bool read_pose(Request *request, const json_t *entry, Error *err)
{
    RequestPose pose = {.name =
                            arena_printf(request->arena, "poses[%zu]", request->scene.pose_count)};
    const json_t *text = json_object_get(entry, "text");
    if (json_is_string(text))
        pose.file = shared_give(request->arena, blob_new(json_bytes(text)));
    else if (json_is_string(entry))
        field_uuid(entry, &pose.asset_id, err);
    else
        read_source(request, entry, &pose.asset_id, &pose.file, err);
    if (err->code)
        return false;
    if (!field_expect(json_object_size(entry) <= 1,
                      "only one of \"asset_id\", \"data\" and \"text\"", err))
        return false;
    return request_add_pose(request, pose, err);
}

static bool read_agent(Request *request, const json_t *value, Error *err)
{
    request->scene.of_agent = true;
    return field_uuid(value, &request->scene.agent_id, err);
}

static bool read_time(Request *request, const json_t *value, Error *err)
{
    return field_float(value, 0, 1e6F, &request->scene.time, err);
}

static bool read_stance(Request *request, const json_t *value, Error *err)
{
    int choice;
    bool ok = field_choice(value, (const char *[]){"relaxed", "t", NULL}, &choice, err);
    request->scene.stance = choice == 0 ? STANCE_RELAXED : STANCE_T;
    return ok;
}

static bool read_lod(Request *request, const json_t *value, Error *err)
{
    return json_is_number(value) ? field_int(value, LOD_HIGH, LOD_LOWEST, &request->scene.lod, err)
                                 : field_choice(value, lod_names, &request->scene.lod, err);
}

static bool read_animate(Request *request, const json_t *value, Error *err)
{
    return field_switch(value, &request->scene.animate, err);
}

static bool read_view(Request *request, const json_t *value, Error *err)
{
    int choice;
    bool ok = field_choice(value, (const char *[]){"full", "head", NULL}, &choice, err);
    request->scene.camera.head_only = choice == 1;
    return ok;
}

static bool read_turn(Request *request, const json_t *value, Error *err)
{
    return field_float(value, -1e6F, 1e6F, &request->scene.camera.turn, err);
}

static bool read_width(Request *request, const json_t *value, Error *err)
{
    return field_int(value, SMALLEST_PORTRAIT, LARGEST_PORTRAIT, &request->scene.camera.width, err);
}

static bool read_height(Request *request, const json_t *value, Error *err)
{
    return field_int(value, SMALLEST_PORTRAIT, LARGEST_PORTRAIT, &request->scene.camera.height,
                     err);
}

static bool read_size(Request *request, const json_t *value, Error *err)
{
    if (!read_width(request, value, err))
        return false;
    return read_height(request, value, err);
}

static bool read_background(Request *request, const json_t *value, Error *err)
{
    const char *text = json_is_string(value) ? json_string_value(value) : "";
    bool is_colour =
        text[0] == '#' && strlen(text) == 7 && strspn(text + 1, "0123456789abcdefABCDEF") == 6;
    unsigned long rgba = is_colour ? strtoul(text + 1, NULL, 16) << 8 | 0xff : 0;
    for (int c = 0; c < 4; c++)
        request->scene.camera.background[c] = (uint8_t)(rgba >> (24 - 8 * c));
    return field_expect(is_colour || strcmp(text, "transparent") == 0,
                        "\"transparent\" or \"#rrggbb\"", err);
}

const Field field_table_of_body[] = {
    {"attachments", .element = read_attachment},
    {"agent_id", .whole = read_agent},
    {"poses", .element = read_pose},
    {"time", .whole = read_time},
    {"stance", .whole = read_stance},
    {"lod", .whole = read_lod},
    {"animate", .whole = read_animate},
    {"view", .whole = read_view},
    {"turn", .whole = read_turn},
    {"size", .whole = read_size},
    {"width", .whole = read_width},
    {"height", .whole = read_height},
    {"background", .whole = read_background},
    {0},
};

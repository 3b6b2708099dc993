/* The field that lists attachments, which is also how a document keeps them. */
#include <string.h>

#include "api/request/field_value.h"
#include "api/request/fields.h"
#include "core/format/json.h"

enum { LAST_POINT = 127 };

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
    if (!json_is_array(value) || json_array_size(value) > MESH_FACE_LIMIT)
        return FAIL(err, ERROR_INVALID, "must be an array of at most %d", MESH_FACE_LIMIT);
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
    attachment->is_item |= strcmp(key, "item_id") == 0 || strcmp(key, "name") == 0;
    attachment->has_position |= strcmp(key, "position") == 0;
    attachment->has_rotation |= strcmp(key, "rotation") == 0;
    if (strcmp(key, "item_id") == 0)
        return field_uuid(value, &attachment->item_id, err);
    if (strcmp(key, "name") == 0) {
        attachment->name = json_string_value(value);
        return field_expect(attachment->name, "a string", err);
    }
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
        return field_unknown(key,
                             (const char *[]){"asset_id", "data", "item_id", "name", "point",
                                              "position", "rotation", "scale", "faces", NULL},
                             err);
    return true;
}

static bool read_attachment(Request *request, const json_t *entry, Error *err)
{
    Uuid id = {0};
    const Blob *file;
    if (!field_source(request, entry, &id, &file, err))
        return false;
    if (file && !request_add_asset(request, id, file, err))
        return false;
    AttachmentSpec *attachment = request_add_attachment(request, id, err);
    if (!attachment)
        return false;
    const char *key;
    const json_t *value;
    EACH_MEMBER (entry, key, value) {
        if (!read_detail(request, attachment, key, value, err))
            return FAIL_IN(err, "%.40s", key);
    }
    return true;
}

const Field field_table_of_attachments[] = {
    {"attachments", .element = read_attachment, .uses = FOR_OUTFITS},
    {0},
};

static json_t *describe_faces(const AttachmentSpec *spec)
{
    json_t *faces = json_array();
    for (size_t i = 0; i < spec->face_count; i++)
        json_array_append_new(faces, json_uuid(spec->faces[i]));
    return faces;
}

/* An object has a place of its own, which a position of zero would override. */
json_t *fields_describe_attachment(const Attachment *attachment)
{
    const AttachmentSpec *spec = attachment->spec;
    bool is_bare = attachment->is_bare;
    return json_pack("{so so* so* so* so* so* so* so*}", "asset_id", json_uuid(spec->asset_id),
                     "item_id", spec->is_item ? json_uuid(spec->item_id) : NULL, "name",
                     spec->name ? json_text(spec->name) : NULL, "point",
                     attachment->point ? json_integer(attachment->point) : NULL, "position",
                     is_bare || spec->has_position ? json_vector(spec->position) : NULL, "rotation",
                     is_bare || spec->has_rotation ? json_vector(spec->rotation) : NULL, "scale",
                     spec->scale[0] > 0 ? json_vector(spec->scale) : NULL, "faces",
                     is_bare || spec->face_count > 0 ? describe_faces(spec) : NULL);
}

#include "api/request/fields.h"

#include <string.h>

#include "api/request/field_value.h"
#include "bake/baker.h"
#include "core/format/json.h"
#include "core/format/near_names.h"

#define MOST_HOVER 10.0F /* metres */

static bool has_only(const json_t *object, const char *first, const char *second, Error *err)
{
    const char *key;
    const json_t *value;
    if (json_object_size(object) == 0)
        return FAIL(err, ERROR_INVALID, "must be an object with \"%s\" or \"%s\"", first, second);
    EACH_MEMBER (object, key, value) {
        if (strcmp(key, first) != 0 && strcmp(key, second) != 0)
            return field_unknown(key, (const char *[]){first, second, NULL}, err);
        if (!json_is_string(value))
            return FAIL(err, ERROR_INVALID, "%s: must be a string", key);
    }
    return true;
}

static bool read_archetype(Request *request, const json_t *value, Error *err)
{
    if (json_is_string(value)) {
        request->archetype_name = json_string_value(value);
        return true;
    }
    if (!has_only(value, "xml", "name", err))
        return false;
    const json_t *xml = json_object_get(value, "xml");
    request->archetype_name = json_string_value(json_object_get(value, "name"));
    if (!xml)
        return true;
    if (!request_add_archetype(request, json_bytes(xml), err))
        return FAIL_IN(err, "xml");
    return true;
}

static bool read_wearable(Request *request, const json_t *entry, Error *err)
{
    if (!has_only(entry, "text", "asset_id", err))
        return false;
    const json_t *text = json_object_get(entry, "text");
    const json_t *asset_id = json_object_get(entry, "asset_id");
    Uuid id = {0};
    if (asset_id && !uuid_parse(json_bytes(asset_id), &id))
        return FAIL(err, ERROR_INVALID, "asset_id: must be a UUID");
    return text ? request_add_wearable(request, json_bytes(text), id, err)
                : request_add_wearable_id(request, id, err);
}

static bool read_notecard(Request *request, const json_t *entry, Error *err)
{
    if (!has_only(entry, "text", "asset_id", err))
        return false;
    const json_t *text = json_object_get(entry, "text");
    if (text)
        return request_set_notecard(request, (Uuid){0},
                                    shared_give(request->arena, blob_new(json_bytes(text))), err);
    Uuid id = json_get_uuid(entry, "asset_id");
    if (uuid_is_null(id))
        return FAIL(err, ERROR_INVALID, "asset_id: must be a UUID");
    return request_set_notecard(request, id, NULL, err);
}

static bool read_texture(Request *request, const char *key, const json_t *value, Error *err)
{
    Uuid id;
    const Blob *file;
    if (!field_expect(uuid_parse(bytes_of_string(key), &id), "keyed by a UUID", err))
        return false;
    if (!field_blob(request, value, &file, err))
        return false;
    return request_add_asset(request, id, file, err);
}

static bool read_param(Request *request, const char *key, const json_t *value, Error *err)
{
    float number;
    if (!field_number(value, &number, err))
        return false;
    return request_add_param(request, key, number, err);
}

static bool read_slider(Request *request, const char *key, const json_t *value, Error *err)
{
    float position;
    if (!field_number(value, &position, err))
        return false;
    return request_add_slider(request, key, position, err);
}

static bool read_outfit_name(Request *request, const json_t *value, Error *err)
{
    request->outfit_name = json_string_value(value);
    return field_expect(request->outfit_name, "the name of a folder in the archive", err);
}

static bool read_resolution(Request *request, const json_t *value, Error *err)
{
    const char *text = json_is_number(value)
                           ? arena_printf(request->arena, "%g", json_number_value(value))
                           : json_string_value(value);
    if (!field_expect(text, "\"auto\" or a number", err))
        return false;
    return request_set_resolution(request, text, err);
}

static bool read_inline(Request *request, const json_t *value, Error *err)
{
    if (!field_expect(json_is_string(value), "\"j2c\" or \"png\"", err))
        return false;
    return output_parse_format(json_string_value(value), &request->inline_outputs, err);
}

static bool read_missing_textures(Request *request, const json_t *value, Error *err)
{
    int choice;
    if (!field_choice(value, (const char *[]){"fail", "skip", "substitute", NULL}, &choice, err))
        return false;
    request->missing = (MissingPolicy)choice;
    return true;
}

static bool read_damaged_textures(Request *request, const json_t *value, Error *err)
{
    int choice;
    if (!field_choice(value, (const char *[]){"use", "fail", NULL}, &choice, err))
        return false;
    request->refuses_damaged = choice == 1;
    return true;
}

static bool read_wearables_update(Request *request, const json_t *value, Error *err)
{
    const Blob *message;
    if (!field_blob(request, value, &message, err))
        return false;
    return request_add_wearables_update(request, message->bytes, err);
}

static bool read_cof_version(Request *request, const json_t *value, Error *err)
{
    return field_int(value, 0, INT32_MAX, &request->cof_version, err);
}

static bool read_legacy_params(Request *request, const json_t *value, Error *err)
{
    return field_switch(value, &request->legacy_params, err);
}

static bool read_joints(Request *request, const json_t *value, Error *err)
{
    return field_switch(value, &request->joints, err);
}

static bool read_layers(Request *request, const json_t *value, Error *err)
{
    return field_switch(value, &request->layers, err);
}

static bool read_sender(RequestMessages *messages, const char *key, const json_t *value, Error *err)
{
    bool is_agent = strcmp(key, "agent_id") == 0;
    if (is_agent || strcmp(key, "session_id") == 0)
        return field_uuid(value, is_agent ? &messages->agent_id : &messages->session_id, err);
    if (strcmp(key, "hover") == 0)
        return field_float(value, -MOST_HOVER, MOST_HOVER, &messages->hover, err);
    if (strcmp(key, "serial") != 0)
        return field_unknown(
            key, (const char *[]){"agent_id", "session_id", "serial", "hover", NULL}, err);
    if (!field_expect(field_is_whole(value, 0, UINT32_MAX), "a whole number of 32 bits", err))
        return false;
    messages->serial = (uint32_t)json_number_value(value);
    return true;
}

static bool read_messages(Request *request, const json_t *value, Error *err)
{
    const char *key;
    const json_t *member;
    request->messages.wanted = !json_is_false(value);
    EACH_MEMBER (value, key, member) {
        if (!read_sender(&request->messages, key, member, err))
            return FAIL_IN(err, "%.40s", key);
    }
    return field_expect(json_is_boolean(value) || json_is_object(value), "true or an object", err);
}

static const Field outfit_fields[] = {
    {"archetype", .whole = read_archetype, .uses = FOR_OUTFITS},
    {"wearables", .element = read_wearable, .uses = FOR_OUTFITS},
    {"notecard", .whole = read_notecard, .uses = FOR_OUTFITS},
    {"textures", .member = read_texture, .uses = FOR_OUTFITS},
    {"params", .member = read_param, .uses = FOR_OUTFITS},
    {"sliders", .member = read_slider, .uses = FOR_OUTFITS},
    {"outfit", .whole = read_outfit_name, .uses = FOR_OUTFITS, .is_text = true},
    {"resolution", .whole = read_resolution, .uses = FOR_BAKES | (FOR_SCENES & ~FOR_AGENT_SCENES)},
    {"inline", .element = read_inline, .uses = FOR_BAKES},
    {"missing_textures", .whole = read_missing_textures, .uses = FOR_OUTFITS},
    {"damaged_textures", .whole = read_damaged_textures, .uses = FOR_BAKES | FOR_SCENES},
    {"agent_wearables_update", .whole = read_wearables_update, .uses = FOR_OUTFITS},
    {"cof_version", .whole = read_cof_version, .uses = FOR_DOCUMENTS},
    {"legacy_params", .whole = read_legacy_params, .uses = FOR_DOCUMENTS | 1 << USE_RECORD},
    {"joints", .whole = read_joints, .uses = FOR_DOCUMENTS},
    {"layers", .whole = read_layers, .uses = FOR_BAKES | 1 << USE_RECORD},
    {"messages", .whole = read_messages, .uses = FOR_DOCUMENTS | 1 << USE_RECORD},
    {0},
};

static const Field *const tables[] = {outfit_fields, field_table_of_attachments,
                                      field_table_of_scene};

static const Field *find(const char *key)
{
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        for (const Field *field = tables[i]; field->key; field++)
            if (strcmp(field->key, key) == 0)
                return field;
    return NULL;
}

static bool refuse_key(const char *key, Error *err)
{
    NearNames near = {key};
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        for (const Field *field = tables[i]; field->key; field++)
            near_names_offer(&near, field->key);
    error_set(err, ERROR_INVALID, "unknown field \"%.40s\"", key);
    return near_names_blame(&near, err);
}

static bool read_elements(Request *request, const Field *field, const json_t *array, Error *err)
{
    if (json_is_string(array) || json_is_object(array)) {
        if (!field->element(request, array, err))
            return FAIL_IN(err, "%s", field->key);
        return true;
    }
    if (!json_is_array(array))
        return FAIL(err, ERROR_INVALID, "%s: must be an array", field->key);
    for (size_t i = 0; i < json_array_size(array); i++)
        if (!field->element(request, json_array_get(array, i), err))
            return FAIL_IN(err, "%s[%zu]", field->key, i);
    return true;
}

static bool read_members(Request *request, const Field *field, const json_t *object, Error *err)
{
    const char *key;
    const json_t *value;
    if (!json_is_object(object))
        return FAIL(err, ERROR_INVALID, "%s: must be an object", field->key);
    EACH_MEMBER (object, key, value) {
        if (!field->member(request, key, value, err))
            return FAIL_IN(err, "%s.%.40s", field->key, key);
    }
    return true;
}

static bool read_field(Request *request, const char *key, const json_t *value, Error *err)
{
    const Field *field = find(key);
    if (!field)
        return refuse_key(key, err);
    if (json_is_null(value))
        return true;
    request_note_field(request, field->key);
    if (field->whole) {
        if (!field->whole(request, value, err))
            return FAIL_IN(err, "%s", key);
        return true;
    }
    return field->element ? read_elements(request, field, value, err)
                          : read_members(request, field, value, err);
}

bool fields_read_text(Request *request, const char *key, Bytes text, Error *err)
{
    const Field *field = find(key);
    const json_t *value = field && field->is_text ? NULL : json_parse(request->arena, text, err);
    if (err->code &&
        (bytes_start_with(text, BYTES_LITERAL("{")) || bytes_start_with(text, BYTES_LITERAL("["))))
        return FAIL_IN(err, "%s", key);
    error_clear(err);
    if (!value)
        value = json_give(request->arena, json_text(arena_copy(request->arena, text)));
    return read_field(request, key, value, err);
}

bool fields_read(Request *request, const json_t *object, Error *err)
{
    const char *key;
    const json_t *value;
    if (!json_is_object(object))
        return FAIL(err, ERROR_INVALID, "the request must be a JSON object");
    EACH_MEMBER (object, key, value) {
        if (!read_field(request, key, value, err))
            return false;
    }
    return true;
}

void fields_warn_of_unused(Request *request, FieldsUse use)
{
    static const char *const purposes[] = {
        [USE_PARAMS] = "params alone",
        [USE_BAKE] = "a bake",
        [USE_RECORD] = "a stored appearance",
        [USE_PORTRAIT] = "a portrait",
        [USE_EXPORT] = "an export",
        [USE_AGENT_PORTRAIT] = "a stored agent's portrait",
        [USE_AGENT_EXPORT] = "a stored agent's export",
    };
    for (size_t i = 0; i < request->field_count; i++) {
        const char *key = request->fields[i];
        if (find(key)->uses >> use & 1)
            continue;
        const char *remedy = strcmp(key, "agent_id") == 0
                                 ? "; /v1/agents/{id}/appearance has what an agent wears"
                                 : "";
        warnings_add(&request->warnings, "unused_field",
                     "\"%s\" has no effect on %s, and is ignored%s", key, purposes[use], remedy);
    }
}

#include "bake/request/fields.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "bake/baker.h"
#include "core/format/base64.h"
#include "core/format/json.h"

static bool expect(bool holds, const char *what, Error *err)
{
    return holds || FAIL(err, ERROR_INVALID, "must be %s", what);
}

static bool has_only(const json_t *object, const char *first, const char *second, Error *err)
{
    const char *key;
    const json_t *value;
    if (json_object_size(object) == 0)
        return FAIL(err, ERROR_INVALID, "must be an object with \"%s\" or \"%s\"", first, second);
    EACH_MEMBER (object, key, value) {
        if (strcmp(key, first) != 0 && strcmp(key, second) != 0)
            return FAIL(err, ERROR_INVALID, "unknown field \"%.40s\"", key);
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
    return !xml || request_add_archetype(request, json_bytes(xml), err) || FAIL_IN(err, "xml");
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

static bool read_texture(Request *request, const char *key, const json_t *value, Error *err)
{
    Uuid id;
    if (!expect(uuid_parse(bytes_of_string(key), &id), "keyed by a UUID", err) ||
        !expect(json_is_string(value), "a string of base64", err))
        return false;
    Buffer content = {0};
    bool ok = base64_parse(json_bytes(value), &content, err) &&
              request_add_texture(request, id,
                                  shared_give(request->arena, blob_from_buffer(&content)), err);
    buffer_free(&content);
    return ok;
}

static bool read_param(Request *request, const char *key, const json_t *value, Error *err)
{
    double number = json_number_value(value);
    return expect(json_is_number(value) && fabs(number) <= FLT_MAX, "a number", err) &&
           request_add_param(request, key, (float)number, err);
}

static bool read_resolution(Request *request, const json_t *value, Error *err)
{
    const char *text = json_is_number(value)
                           ? arena_printf(request->arena, "%g", json_number_value(value))
                           : json_string_value(value);
    return expect(text, "\"auto\" or a number", err) && request_set_resolution(request, text, err);
}

static bool read_inline(Request *request, const json_t *value, Error *err)
{
    return expect(json_is_string(value), "\"j2c\" or \"png\"", err) &&
           baker_parse_format(json_string_value(value), &request->inline_outputs, err);
}

static bool read_missing_textures(Request *request, const json_t *value, Error *err)
{
    request->skip_missing = bytes_equal(json_bytes(value), BYTES_LITERAL("skip"));
    return expect(request->skip_missing || bytes_equal(json_bytes(value), BYTES_LITERAL("fail")),
                  "\"fail\" or \"skip\"", err);
}

static bool read_wearables_update(Request *request, const json_t *value, Error *err)
{
    Buffer message = {0};
    bool ok = expect(json_is_string(value), "a string of base64", err) &&
              base64_parse(json_bytes(value), &message, err) &&
              request_add_wearables_update(request, buffer_bytes(&message), err);
    buffer_free(&message);
    return ok;
}

static bool is_count(const json_t *value, json_int_t most, Error *err)
{
    return (json_is_integer(value) && json_integer_value(value) >= 0 &&
            json_integer_value(value) <= most) ||
           FAIL(err, ERROR_INVALID, "must be a whole number from 0 to %lld", (long long)most);
}

static bool read_cof_version(Request *request, const json_t *value, Error *err)
{
    request->cof_version = (int)json_integer_value(value);
    return is_count(value, INT32_MAX, err);
}

static bool read_legacy_params(Request *request, const json_t *value, Error *err)
{
    request->legacy_params = json_is_true(value);
    return expect(json_is_boolean(value), "true or false", err);
}

static bool read_sender(RequestMessages *messages, const char *key, const json_t *value, Error *err)
{
    bool is_agent = strcmp(key, "agent_id") == 0;
    if (is_agent || strcmp(key, "session_id") == 0)
        return expect(
            uuid_parse(json_bytes(value), is_agent ? &messages->agent_id : &messages->session_id),
            "a UUID", err);
    if (strcmp(key, "serial") != 0)
        return FAIL(err, ERROR_INVALID, "unknown field");
    messages->serial = (uint32_t)json_integer_value(value);
    return is_count(value, UINT32_MAX, err);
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
    return expect(json_is_boolean(value) || json_is_object(value), "true or an object", err);
}

/* A field has one reader: for its whole value, each element of an array, or each member. */
static const struct Field {
    const char *key;
    bool (*whole)(Request *, const json_t *, Error *);
    bool (*element)(Request *, const json_t *, Error *);
    bool (*member)(Request *, const char *, const json_t *, Error *);
} fields[] = {
    {"archetype", .whole = read_archetype},
    {"wearables", .element = read_wearable},
    {"textures", .member = read_texture},
    {"params", .member = read_param},
    {"resolution", .whole = read_resolution},
    {"inline", .element = read_inline},
    {"missing_textures", .whole = read_missing_textures},
    {"agent_wearables_update", .whole = read_wearables_update},
    {"cof_version", .whole = read_cof_version},
    {"legacy_params", .whole = read_legacy_params},
    {"messages", .whole = read_messages},
};

static const struct Field *find(const char *key)
{
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        if (strcmp(fields[i].key, key) == 0)
            return &fields[i];
    return NULL;
}

static bool read_elements(Request *request, const struct Field *field, const json_t *array,
                          Error *err)
{
    if (json_is_string(array))
        return field->element(request, array, err) || FAIL_IN(err, "%s", field->key);
    if (!json_is_array(array))
        return FAIL(err, ERROR_INVALID, "%s: must be an array", field->key);
    for (size_t i = 0; i < json_array_size(array); i++)
        if (!field->element(request, json_array_get(array, i), err))
            return FAIL_IN(err, "%s[%zu]", field->key, i);
    return true;
}

static bool read_members(Request *request, const struct Field *field, const json_t *object,
                         Error *err)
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
    const struct Field *field = find(key);
    if (!field)
        return FAIL(err, ERROR_INVALID, "unknown field \"%.40s\"", key);
    if (json_is_null(value))
        return true;
    if (field->whole)
        return field->whole(request, value, err) || FAIL_IN(err, "%s", key);
    return field->element ? read_elements(request, field, value, err)
                          : read_members(request, field, value, err);
}

bool fields_read_text(Request *request, const char *key, Bytes text, Error *err)
{
    const json_t *value = json_parse(request->arena, text, err);
    if (!value &&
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

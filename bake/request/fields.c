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

/* Jansson's loop macros want a mutable object, but do not change it. */
#define EACH_MEMBER(object, key, value) json_object_foreach ((json_t *)(object), key, value)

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
};

static const struct Field *find(const char *key)
{
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        if (strcmp(fields[i].key, key) == 0)
            return &fields[i];
    return NULL;
}

bool fields_knows(const char *key)
{
    return find(key) != NULL;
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

bool fields_read_one(Request *request, const char *key, const json_t *value, Error *err)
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

bool fields_read(Request *request, const json_t *object, Error *err)
{
    const char *key;
    const json_t *value;
    if (!json_is_object(object))
        return FAIL(err, ERROR_INVALID, "the request must be a JSON object");
    EACH_MEMBER (object, key, value) {
        if (!fields_read_one(request, key, value, err))
            return false;
    }
    return true;
}

#include "api/request/field_value.h"

#include <float.h>

#include "core/format/base64.h"
#include "core/format/json.h"
#include "core/format/near_names.h"
#include "core/format/number.h"

bool field_expect(bool holds, const char *what, Error *err)
{
    if (!holds)
        return FAIL(err, ERROR_INVALID, "must be %s", what);
    return true;
}

bool field_unknown(const char *key, const char *const *keys, Error *err)
{
    error_set(err, ERROR_INVALID, "unknown field \"%.40s\"", key);
    return near_names_among(key, keys, err);
}

bool field_switch(const json_t *value, bool *result, Error *err)
{
    *result = json_is_true(value);
    return field_expect(json_is_boolean(value), "true or false", err);
}

bool field_is_whole(const json_t *value, double low, double high)
{
    double number = json_number_value(value);
    return json_is_number(value) && number == floor(number) && number >= low && number <= high;
}

bool field_int(const json_t *value, int low, int high, int *result, Error *err)
{
    if (!field_is_whole(value, low, high))
        return FAIL(err, ERROR_INVALID, "must be a whole number from %d to %d", low, high);
    *result = (int)json_number_value(value);
    return true;
}

bool field_number(const json_t *value, float *result, Error *err)
{
    if (!field_expect(json_is_number(value), "a number", err))
        return false;
    if (fabs(json_number_value(value)) > FLT_MAX)
        return FAIL(err, ERROR_INVALID, "the number is far too large");
    *result = (float)json_number_value(value);
    return true;
}

bool field_float(const json_t *value, float low, float high, float *result, Error *err)
{
    double number = json_number_value(value);
    if (!json_is_number(value) || number < low || number > high)
        return FAIL(err, ERROR_INVALID, "must be a number from %s to %s", number_text(low).text,
                    number_text(high).text);
    *result = (float)number;
    return true;
}

bool field_uuid(const json_t *value, Uuid *result, Error *err)
{
    return field_expect(uuid_parse(json_bytes(value), result), "a UUID", err);
}

bool field_blob(Request *request, const json_t *value, const Blob **result, Error *err)
{
    if (!field_expect(json_is_string(value), "a string of base64", err))
        return false;
    Buffer content = {0};
    bool ok = base64_parse(json_bytes(value), &content, err);
    *result = shared_give(request->arena, blob_from_buffer(&content));
    return ok;
}

bool field_choice(const json_t *value, const char *const *words, int *result, Error *err)
{
    for (*result = 0; words[*result]; ++*result)
        if (bytes_equal(bytes_of_string(words[*result]), json_bytes(value)))
            return true;
    Buffer list = {0};
    for (const char *const *word = words; *word; word++)
        buffer_printf(&list, "%s%s", word == words ? "" : ", ", *word);
    error_set(err, ERROR_INVALID, "must be one of %s", buffer_string(&list));
    buffer_free(&list);
    return false;
}

bool field_source(Request *request, const json_t *entry, Uuid *id, const Blob **file, Error *err)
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

#include "core/format/json.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "core/format/base64.h"
#include "core/format/number.h"
#include "core/format/text.h"

#define DUMP_FLAGS (JSON_ENCODE_ANY | JSON_REAL_PRECISION(FLT_DECIMAL_DIG))

static const char *skip_string(const char *quote)
{
    const char *next = strpbrk(quote + 1, "\"\\");
    while (next && *next == '\\')
        next = next[1] ? strpbrk(next + 2, "\"\\") : NULL;
    return next;
}

/* A value costs jansson some 30 times its text, so the shape is measured before it is built. */
static bool check_shape(Arena *arena, const char *text, Error *err)
{
    int depth = 0;
    int values = 0;
    for (const char *next = text; (next = strpbrk(next, "\"[]{},")); next++) {
        if (*next == '"' && !(next = skip_string(next)))
            break;
        depth += (*next == '[' || *next == '{') - (*next == ']' || *next == '}');
        values += *next == ',' || *next == '[' || *next == '{';
        if (depth > JSON_DEPTH_LIMIT)
            return FAIL(err, ERROR_TOO_LARGE, "JSON nested deeper than the limit of %d",
                        JSON_DEPTH_LIMIT);
        if (values > JSON_VALUE_LIMIT)
            return FAIL(err, ERROR_TOO_LARGE, "JSON with more than the limit of %d values",
                        JSON_VALUE_LIMIT);
    }
    return arena_charge(arena, (size_t)values * JSON_VALUE_COST, err);
}

json_t *json_parse(Arena *arena, Bytes file, Error *err)
{
    Arena *scratch = arena_new();
    const char *text = text_decode(scratch, file, err);
    json_t *value = NULL;
    if (text && check_shape(arena, text, err)) {
        json_error_t why;
        value = json_loads(text, JSON_ALLOW_NUL | JSON_REJECT_DUPLICATES | JSON_DECODE_ANY, &why);
        if (!value)
            error_set(err, ERROR_INVALID, "line %d, column %d: malformed JSON: %s", why.line,
                      why.column, why.text);
    }
    arena_free(scratch);
    return value ? json_give(arena, value) : NULL;
}

static void release(void *value)
{
    json_decref(value);
}

json_t *json_give(Arena *arena, json_t *value)
{
    arena_defer(arena, release, value);
    return value;
}

Bytes json_bytes(const json_t *string)
{
    return (Bytes){(const uint8_t *)json_string_value(string), json_string_length(string)};
}

Uuid json_get_uuid(const json_t *object, const char *key)
{
    Uuid id;
    return uuid_parse(json_bytes(json_object_get(object, key)), &id) ? id : (Uuid){0};
}

const char *json_get_string(const json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

json_int_t json_get_integer(const json_t *object, const char *key)
{
    return json_integer_value(json_object_get(object, key));
}

json_t *json_text(const char *text)
{
    json_t *value = json_string(text);
    if (!value) {
        Arena *scratch = arena_new();
        value = json_string(text_repair(scratch, bytes_of_string(text)));
        arena_free(scratch);
    }
    return value;
}

json_t *json_uuid(Uuid id)
{
    return json_string_nocheck(uuid_text(id).text);
}

json_t *json_float(float value)
{
    return isfinite(value) ? json_real(strtod(number_text(value).text, NULL)) : json_null();
}

json_t *json_vector(const float value[3])
{
    return json_pack("[ooo]", json_float(value[0]), json_float(value[1]), json_float(value[2]));
}

json_t *json_vec3(Vec3 value)
{
    return json_vector((float[]){value.x, value.y, value.z});
}

json_t *json_count(size_t count)
{
    return json_integer((json_int_t)count);
}

json_t *json_base64(Bytes bytes)
{
    Buffer text = {0};
    base64_add(&text, bytes);
    json_t *value = json_string_nocheck(buffer_string(&text));
    buffer_free(&text);
    return value;
}

json_t *json_byte_array(Bytes bytes)
{
    json_t *array = json_array();
    for (size_t i = 0; i < bytes.size; i++)
        json_array_append_new(array, json_integer(bytes.data[i]));
    return array;
}

static int on_output(const char *text, size_t size, void *out)
{
    buffer_add(out, text, size);
    return 0;
}

static bool has_nested(const json_t *value)
{
    const json_t *first = json_array_get(value, 0);
    return json_object_size(value) > 0 || json_is_object(first) || json_is_array(first);
}

static void write_indented(Buffer *out, const json_t *value, int indent)
{
    if (!has_nested(value)) {
        json_dump_callback(value, on_output, out, DUMP_FLAGS);
        return;
    }
    bool object = json_is_object(value);
    size_t count = object ? json_object_size(value) : json_array_size(value);
    void *member = json_object_iter((json_t *)value);
    buffer_add_u8(out, object ? '{' : '[');
    for (size_t i = 0; i < count; i++, member = json_object_iter_next((json_t *)value, member)) {
        buffer_printf(out, "%s\n%*s", i ? "," : "", indent + 2, "");
        if (object) {
            json_t *key = json_string(json_object_iter_key(member));
            json_dump_callback(key, on_output, out, DUMP_FLAGS);
            json_decref(key);
            buffer_add_string(out, ": ");
        }
        write_indented(out, object ? json_object_iter_value(member) : json_array_get(value, i),
                       indent + 2);
    }
    buffer_printf(out, "\n%*s%c", indent, "", object ? '}' : ']');
}

void json_write(Buffer *out, const json_t *value, bool pretty)
{
    if (pretty)
        write_indented(out, value, 0);
    else
        json_dump_callback(value, on_output, out, DUMP_FLAGS | JSON_COMPACT);
    buffer_add_u8(out, '\n');
}

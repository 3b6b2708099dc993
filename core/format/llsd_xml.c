#include <limits.h>
#include <string.h>

#include "core/format/base64.h"
#include "core/format/json.h"
#include "core/format/llsd.h"
#include "core/format/number.h"
#include "core/format/text.h"
#include "core/format/xml.h"

static json_t *read_value(Arena *arena, const XmlNode *node, Error *err);

static bool is(const XmlNode *node, const char *name)
{
    return strcmp(node->name, name) == 0;
}

static json_t *read_collection(Arena *arena, const XmlNode *node, Error *err)
{
    bool is_map = is(node, "map");
    json_t *collection = json_give(arena, is_map ? json_object() : json_array());
    for (const XmlNode *child = node->children; child; child = child->next) {
        const char *key = child->text;
        if (is_map && (!is(child, "key") || !child->next)) {
            error_set(err, ERROR_INVALID, "line %d: a map holds a key and a value in turn",
                      child->line);
            return NULL;
        }
        child = is_map ? child->next : child;
        json_t *value = read_value(arena, child, err);
        if (!value)
            return NULL;
        is_map ? json_object_set_new(collection, key, value)
               : json_array_append_new(collection, value);
    }
    return json_incref(collection);
}

static json_t *read_binary(const char *text, Error *err)
{
    Buffer content = {0};
    json_t *value = base64_parse(bytes_of_string(text), &content, err)
                        ? json_stringn_nocheck(buffer_string(&content), content.size)
                        : NULL;
    buffer_free(&content);
    return value;
}

/* An empty element is its type's zero. */
static json_t *read_scalar(Arena *arena, const XmlNode *node, Error *err)
{
    const char *text = text_trim(arena_string(arena, node->text));
    int integer = 0;
    float real = 0;
    if (is(node, "integer")) {
        if (*text && !number_parse_int(text, INT_MIN, INT_MAX, &integer, err))
            return NULL;
        return json_integer(integer);
    }
    if (is(node, "real")) {
        if (*text && !number_parse_float(text, &real, err))
            return NULL;
        return json_real(strtod(text, NULL));
    }
    if (is(node, "boolean"))
        return json_boolean(strcmp(text, "1") == 0 || strcmp(text, "true") == 0);
    if (is(node, "uuid"))
        return *text ? json_string(text) : json_uuid((Uuid){0});
    if (is(node, "binary"))
        return read_binary(text, err);
    return is(node, "string") || is(node, "uri") || is(node, "date") ? json_string(node->text)
                                                                     : json_null();
}

static json_t *read_value(Arena *arena, const XmlNode *node, Error *err)
{
    if (is(node, "map") || is(node, "array"))
        return read_collection(arena, node, err);
    json_t *value = read_scalar(arena, node, err);
    if (!value)
        error_prefix(err, "line %d: <%s>", node->line, node->name);
    return value;
}

json_t *llsd_parse_xml(Arena *arena, Bytes file, Error *err)
{
    const XmlNode *root = xml_parse(arena, file, "llsd", err);
    if (!root)
        return NULL;
    return llsd_read_xml(arena, root, err);
}

json_t *llsd_read_xml(Arena *arena, const XmlNode *root, Error *err)
{
    json_t *value = root->children ? read_value(arena, root->children, err) : json_null();
    return value ? json_give(arena, value) : NULL;
}

static void write_value(Buffer *out, const json_t *value, const char *key, LlsdTypeOf *type_of);

static void write_element(Buffer *out, const char *name, const char *text)
{
    buffer_printf(out, "<%s>", name);
    xml_escape(out, text);
    buffer_printf(out, "</%s>", name);
}

static int compare_keys(const void *a, const void *b)
{
    return strcmp(*(const char *const *)a, *(const char *const *)b);
}

static void write_map(Buffer *out, const json_t *map, LlsdTypeOf *type_of)
{
    const char **keys = memory_new(json_object_size(map), sizeof *keys);
    size_t count = 0;
    const char *key;
    const json_t *value;
    EACH_MEMBER (map, key, value) {
        keys[count++] = key;
    }
    qsort(keys, count, sizeof *keys, compare_keys);
    buffer_add_string(out, "<map>");
    for (size_t i = 0; i < count; i++) {
        write_element(out, "key", keys[i]);
        write_value(out, json_object_get(map, keys[i]), keys[i], type_of);
    }
    buffer_add_string(out, "</map>");
    free(keys);
}

static void write_value(Buffer *out, const json_t *value, const char *key, LlsdTypeOf *type_of)
{
    static const char *const strings[] = {
        [LLSD_STRING] = "string", [LLSD_UUID] = "uuid", [LLSD_BASE64] = "binary"};
    if (json_is_object(value)) {
        write_map(out, value, type_of);
    } else if (json_is_array(value)) {
        buffer_add_string(out, "<array>");
        for (size_t i = 0; i < json_array_size(value); i++)
            write_value(out, json_array_get(value, i), key, type_of);
        buffer_add_string(out, "</array>");
    } else if (json_is_string(value)) {
        write_element(out, strings[type_of(key)], json_string_value(value));
    } else if (json_is_integer(value)) {
        buffer_printf(out, "<integer>%lld</integer>", (long long)json_integer_value(value));
    } else if (json_is_real(value)) {
        buffer_printf(out, "<real>%.9g</real>", json_real_value(value));
    } else if (json_is_boolean(value)) {
        write_element(out, "boolean", json_is_true(value) ? "true" : "false");
    } else {
        buffer_add_string(out, "<undef />");
    }
}

void llsd_write_xml(Buffer *out, const json_t *value, LlsdTypeOf *type_of)
{
    buffer_add_string(out, "<?xml version=\"1.0\" ?>\n<llsd>");
    write_value(out, value, "", type_of);
    buffer_add_string(out, "</llsd>\n");
}

#include <math.h>
#include <string.h>
#include <time.h>

#include "core/format/json.h"
#include "core/format/llsd.h"

typedef struct {
    Arena *arena;
    Cursor *in;
    size_t values;
    Error *err;
} Parser;

static json_t *read_value(Parser *parser, int depth);

static json_t *fail(Parser *parser, ErrorCode code, const char *reason)
{
    if (!parser->err->code)
        error_set(parser->err, code, "binary LLSD: %s", parser->in->overrun ? "cut short" : reason);
    return NULL;
}

static json_t *string_of(Bytes bytes)
{
    return json_stringn_nocheck(bytes.size ? (const char *)bytes.data : "", bytes.size);
}

static uint8_t read_escape(Cursor *in)
{
    static const char letters[] = "abfnrtv";
    uint8_t letter = cursor_u8(in);
    const char *known = letter ? strchr(letters, letter) : NULL;
    if (letter != 'x')
        return known ? (uint8_t) "\a\b\f\n\r\t\v"[known - letters] : letter;
    char digits[3] = "";
    cursor_read(in, digits, 2);
    return (uint8_t)strtoul(digits, NULL, 16);
}

static json_t *read_quoted(Cursor *in, uint8_t quote)
{
    Buffer text = {0};
    for (uint8_t c; (c = cursor_u8(in)) != quote && !in->overrun;)
        buffer_add_u8(&text, c == '\\' ? read_escape(in) : c);
    json_t *value = string_of(buffer_bytes(&text));
    buffer_free(&text);
    return value;
}

static double read_double(Cursor *in, bool big_endian)
{
    uint64_t first = big_endian ? cursor_be(in, 4) : cursor_le(in, 4);
    uint64_t second = big_endian ? cursor_be(in, 4) : cursor_le(in, 4);
    uint64_t bits = big_endian ? first << 32 | second : second << 32 | first;
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static json_t *read_date(Cursor *in)
{
    double seconds = read_double(in, false);
    time_t whole = fabs(seconds) < 1e11 ? (time_t)seconds : 0;
    struct tm utc;
    char text[64];
    strftime(text, sizeof text, "%FT%TZ", gmtime_r(&whole, &utc));
    return json_string(text);
}

static json_t *read_collection(Parser *parser, bool is_map, int depth)
{
    json_t *collection = json_give(parser->arena, is_map ? json_object() : json_array());
    for (uint32_t count = cursor_be(parser->in, 4); count > 0; count--) {
        json_t *key = is_map ? read_value(parser, depth) : NULL;
        json_t *value = !is_map || json_is_string(key) ? read_value(parser, depth) : NULL;
        if (value && is_map)
            json_object_set_new_nocheck(collection, json_string_value(key), value);
        else if (value)
            json_array_append_new(collection, value);
        json_decref(key);
        if (!value)
            return fail(parser, ERROR_INVALID, "a key is not a string");
    }
    return cursor_u8(parser->in) == (is_map ? '}' : ']')
               ? json_incref(collection)
               : fail(parser, ERROR_INVALID, "a count is wrong");
}

static json_t *read_value(Parser *parser, int depth)
{
    Cursor *in = parser->in;
    uint8_t tag = cursor_u8(in);
    Uuid id;
    if (++parser->values > LLSD_VALUE_LIMIT)
        return fail(parser, ERROR_TOO_LARGE, "more than the limit of 100000 values");
    if (!arena_charge(parser->arena, JSON_VALUE_COST, parser->err))
        return NULL;
    switch (tag) {
    case '{':
    case '[':
        return depth < LLSD_DEPTH_LIMIT
                   ? read_collection(parser, tag == '{', depth + 1)
                   : fail(parser, ERROR_TOO_LARGE, "nested deeper than the limit of 96");
    case '!':
        return json_null();
    case '0':
    case '1':
        return json_boolean(tag == '1');
    case 'i':
        return json_integer((int32_t)cursor_be(in, 4));
    case 'r': {
        double real = read_double(in, true);
        return isfinite(real) ? json_real(real) : json_null();
    }
    case 'u':
        cursor_read(in, &id, sizeof id);
        return json_uuid(id);
    case 'd':
        return read_date(in);
    case 'k':
    case 's':
    case 'l':
    case 'b':
        return string_of(cursor_take(in, cursor_be(in, 4)));
    case '"':
    case '\'':
        return read_quoted(in, tag);
    default:
        return fail(parser, ERROR_INVALID, "a value of no known type");
    }
}

json_t *llsd_parse_binary(Arena *arena, Cursor *in, Error *err)
{
    /* The optional first line, <? LLSD/Binary ?>. */
    if (bytes_start_with(in->rest, BYTES_LITERAL("<?"))) {
        while (cursor_u8(in) != '>' && !in->overrun)
            continue;
        cursor_take(in, bytes_start_with(in->rest, BYTES_LITERAL("\n")));
    }
    Parser parser = {arena, in, 0, err};
    json_t *value = read_value(&parser, 0);
    if (value)
        json_give(arena, value);
    return in->overrun ? fail(&parser, ERROR_INVALID, "") : value;
}

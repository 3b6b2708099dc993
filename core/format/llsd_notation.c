/* LLSD's notation, as far as materials use it: no binary data, and no strings with a length. */
#include <math.h>
#include <string.h>

#include "core/format/json.h"
#include "core/format/llsd.h"

typedef struct {
    Arena *arena;
    const char *next;
    Error *err;
} Parser;

static json_t *read_value(Parser *parser, int depth);

static json_t *fail(Parser *parser)
{
    error_set(parser->err, ERROR_INVALID, "malformed LLSD notation at \"%.20s\"", parser->next);
    return NULL;
}

static bool take(Parser *parser, char wanted)
{
    parser->next += strspn(parser->next, " \t\r\n");
    bool found = *parser->next == wanted;
    parser->next += found;
    return found;
}

static json_t *read_string(Parser *parser)
{
    char quote = '\'';
    if (!take(parser, quote)) {
        quote = '"';
        if (!take(parser, quote))
            return fail(parser);
    }
    Buffer text = {0};
    for (; *parser->next && *parser->next != quote; parser->next++) {
        parser->next += *parser->next == '\\' && parser->next[1];
        buffer_add_u8(&text, (uint8_t)*parser->next);
    }
    json_t *value = json_give(parser->arena, json_stringn_nocheck(buffer_string(&text), text.size));
    buffer_free(&text);
    return take(parser, quote) ? value : fail(parser);
}

static bool read_member(Parser *parser, json_t *map, int depth)
{
    const json_t *key = read_string(parser);
    if (!key)
        return false;
    json_t *value = take(parser, ':') ? read_value(parser, depth) : fail(parser);
    json_object_set_nocheck(map, json_string_value(key), value);
    return value != NULL;
}

static bool read_element(Parser *parser, json_t *array, int depth)
{
    json_t *value = read_value(parser, depth);
    json_array_append(array, value);
    return value != NULL;
}

static json_t *read_collection(Parser *parser, char closing, int depth)
{
    bool is_map = closing == '}';
    json_t *collection = json_give(parser->arena, is_map ? json_object() : json_array());
    while (!take(parser, closing)) {
        bool ok = is_map ? read_member(parser, collection, depth)
                         : read_element(parser, collection, depth);
        if (!ok)
            return NULL;
        take(parser, ',');
    }
    return collection;
}

/* A letter for the type, and then the value without quotes. */
static json_t *read_word(Parser *parser)
{
    const char *word = parser->next;
    size_t length = strcspn(word, ",]} \t\r\n");
    if (length == 0 || !strchr("!01tTfFiru", *word))
        return fail(parser);
    parser->next += length;
    if (*word == 'u')
        return json_give(parser->arena, json_stringn_nocheck(word + 1, length - 1));
    if (*word == 'i')
        return json_give(parser->arena, json_integer(strtoll(word + 1, NULL, 10)));
    if (*word == 'r') {
        double real = strtod(word + 1, NULL);
        return json_give(parser->arena, json_real(isfinite(real) ? real : 0));
    }
    return *word == '!' ? json_null() : json_boolean(strchr("1tT", *word));
}

static json_t *read_value(Parser *parser, int depth)
{
    if (depth == LLSD_DEPTH_LIMIT)
        return fail(parser);
    if (!arena_charge(parser->arena, JSON_VALUE_COST, parser->err))
        return NULL;
    if (take(parser, '{'))
        return read_collection(parser, '}', depth + 1);
    if (take(parser, '['))
        return read_collection(parser, ']', depth + 1);
    bool is_quoted = *parser->next == '\'' || *parser->next == '"';
    return is_quoted ? read_string(parser) : read_word(parser);
}

json_t *llsd_parse_notation(Arena *arena, Bytes text, Error *err)
{
    return read_value(&(Parser){arena, arena_copy(arena, text), err}, 0);
}

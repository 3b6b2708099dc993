#include "core/wearable/wearable.h"

#include <limits.h>
#include <string.h>

#include "core/format/number.h"
#include "core/format/text.h"

enum { USUAL_VERSION = 22, TEXTURE_LIMIT = 256, FIELD_LIMIT = 64, MOST_WORDS = 3 };

#define NULL_ID "00000000-0000-0000-0000-000000000000"

typedef struct {
    Arena *arena;
    Wearable *wearable;
    char *rest;
    Bytes file;
    int line;
    const char *words[MOST_WORDS + 1]; /* of the current line; "" past its end */
} Parser;

static char *next_line(Parser *parser)
{
    char *line = text_next_line(&parser->rest);
    parser->line += line != NULL;
    return line;
}

/* Moves to the next line that is not blank. */
static bool next_words(Parser *parser, const char *expected, Error *err)
{
    for (char *line; (line = next_line(parser));) {
        for (size_t i = 0; i < COUNT_OF(parser->words); i++) {
            const char *word = text_next_word(&line);
            parser->words[i] = word ? word : "";
        }
        if (*parser->words[0])
            return true;
    }
    parser->line = MAX(parser->line, 1);
    return FAIL(err, ERROR_INVALID, "the file ends where %s should follow", expected);
}

static bool next_pair(Parser *parser, const char *expected, Error *err)
{
    if (!next_words(parser, expected, err))
        return false;
    if (!*parser->words[1] || *parser->words[2])
        return FAIL(err, ERROR_INVALID, "expected %s, but the line starts \"%.40s\" and has %s",
                    expected, parser->words[0], *parser->words[1] ? "extra words" : "no value");
    return true;
}

static bool next_starts_with(const Parser *parser, const char *keyword)
{
    const char *next = parser->rest + strspn(parser->rest, " \t\n");
    return strncmp(next, keyword, strlen(keyword)) == 0;
}

static bool read_count(Parser *parser, const char *keyword, int most, int *count, Error *err)
{
    const char *expected = arena_printf(parser->arena, "\"%s\" and a number", keyword);
    if (!next_pair(parser, expected, err))
        return false;
    if (strcmp(parser->words[0], keyword) != 0)
        return FAIL(err, ERROR_INVALID, "expected %s, not \"%.40s\"", expected, parser->words[0]);
    if (!number_parse_int(parser->words[1], 0, most, count, err))
        return FAIL_IN(err, "%s", keyword);
    return true;
}

/* A name or description may be empty, or left out by an editor that drops blank lines. */
static const char *read_free_text(Parser *parser)
{
    const char *next = parser->rest + strspn(parser->rest, " \t");
    if (strncmp(next, "permissions", strlen("permissions")) == 0) {
        next += strlen("permissions");
        if (next[strspn(next, " \t\n0")] == '{')
            return "";
    }
    char *line = next_line(parser);
    return line ? text_trim(line) : "";
}

static bool read_header(Parser *parser, Error *err)
{
    Wearable *wearable = parser->wearable;
    if (!next_words(parser, "\"LLWearable version\"", err))
        return false;
    if (strcmp(parser->words[0], "LLWearable") != 0 || strcmp(parser->words[1], "version") != 0)
        return FAIL(err, ERROR_INVALID, "not a wearable: it must start \"LLWearable version\"");
    if (!number_parse_int(parser->words[2], 1, WEARABLE_NEWEST_VERSION, &wearable->version, err))
        return FAIL_IN(err, "version");
    wearable->name = read_free_text(parser);
    wearable->description = read_free_text(parser);
    return true;
}

static bool read_block(Parser *parser, const char *keyword, WearableBlock *block, Error *err)
{
    if (!next_starts_with(parser, keyword))
        return true;
    if (!next_words(parser, keyword, err))
        return false;
    if (!next_words(parser, "\"{\"", err))
        return false;
    if (strcmp(parser->words[0], "{") != 0)
        return FAIL(err, ERROR_INVALID, "expected \"{\" after %s", keyword);
    while (next_words(parser, "\"}\"", err)) {
        if (strcmp(parser->words[0], "}") == 0)
            return true;
        if (block->count == FIELD_LIMIT)
            return FAIL(err, ERROR_INVALID, "no \"}\" within %d lines of %s", FIELD_LIMIT, keyword);
        *ARENA_APPEND(parser->arena, block->fields, block->count) =
            (struct WearableField){parser->words[0], parser->words[1]};
    }
    return false;
}

static bool read_type(Parser *parser, Error *err)
{
    int type;
    if (!read_count(parser, "type", WEARABLE_TYPE_COUNT - 1, &type, err))
        return false;
    parser->wearable->type = type;
    return true;
}

static bool read_params(Parser *parser, Error *err)
{
    Wearable *wearable = parser->wearable;
    int count;
    if (!read_count(parser, "parameters", WEARABLE_PARAM_LIMIT, &count, err))
        return false;
    for (int i = 0; i < count; i++) {
        WearableParam *param = ARENA_APPEND(parser->arena, wearable->params, wearable->param_count);
        if (!next_pair(parser, "an id and a value", err))
            return FAIL_IN(err, "parameter %d of %d", i + 1, count);
        if (!number_parse_int(parser->words[0], INT_MIN, INT_MAX, &param->id, err))
            return FAIL_IN(err, "parameter %d of %d", i + 1, count);
        if (!number_parse_float(parser->words[1], &param->value, err))
            return FAIL_IN(err, "parameter %d of %d", i + 1, count);
    }
    return true;
}

/* Viewers stop reading with the last id, so whatever follows it does not count, on its line either.
 */
static bool read_texture(Parser *parser, WearableTexture *texture, bool is_last, Error *err)
{
    const char *expected = "an index and an id";
    bool has_line = is_last ? next_words(parser, expected, err) : next_pair(parser, expected, err);
    if (!has_line)
        return false;
    if (!number_parse_int(parser->words[0], 0, TEXTURE_LIMIT - 1, &texture->face, err))
        return false;
    Bytes id = bytes_of_string(parser->words[1]);
    if (!uuid_parse(is_last ? bytes_first(id, UUID_TEXT_LENGTH) : id, &texture->id))
        return FAIL(err, ERROR_INVALID, "\"%.40s\" is not a UUID", parser->words[1]);
    return true;
}

static bool read_textures(Parser *parser, Error *err)
{
    Wearable *wearable = parser->wearable;
    int count;
    if (!read_count(parser, "textures", TEXTURE_LIMIT, &count, err))
        return false;
    for (int i = 0; i < count; i++) {
        WearableTexture *texture =
            ARENA_APPEND(parser->arena, wearable->textures, wearable->texture_count);
        if (!read_texture(parser, texture, i + 1 == count, err))
            return FAIL_IN(err, "texture %d of %d", i + 1, count);
    }
    return true;
}

/* The next may start on the line of the last texture, or after a NUL, at which the text ends. */
static bool has_follower(const Parser *parser)
{
    Bytes after_nul = BYTES_LITERAL("\0LLWearable version");
    if (memmem(parser->file.data, parser->file.size, after_nul.data, after_nul.size))
        return true;
    return strstr(parser->words[1], "LLWearable") || strstr(parser->rest, "LLWearable version");
}

enum { COST_FOR_EACH_BYTE = 12, COST_OF_RESOLVING = 16 << 10 };

static bool read_sections(Parser *parser, Error *err)
{
    if (!read_header(parser, err))
        return false;
    if (!read_block(parser, "permissions", &parser->wearable->permissions, err))
        return false;
    if (!read_block(parser, "sale_info", &parser->wearable->sale_info, err))
        return false;
    if (!read_type(parser, err))
        return false;
    if (!read_params(parser, err))
        return false;
    if (!read_textures(parser, err))
        return false;
    parser->wearable->has_follower = has_follower(parser);
    return true;
}

Wearable *wearable_parse(Arena *arena, Bytes file, Error *err)
{
    if (file.size > WEARABLE_SIZE_LIMIT) {
        error_set(err, ERROR_TOO_LARGE, "larger than the limit of %zu KiB for a wearable",
                  WEARABLE_SIZE_LIMIT / KIB);
        return NULL;
    }
    if (!arena_charge(arena, COST_FOR_EACH_BYTE * file.size + COST_OF_RESOLVING, err))
        return NULL;
    Parser parser = {arena, ARENA_NEW(arena, Wearable), text_decode_loosely(arena, file, false),
                     file};
    if (read_sections(&parser, err))
        return parser.wearable;

    /* To a viewer only LF ends a line, so a name or a description may have a CR in it. */
    Parser second = {arena, ARENA_NEW(arena, Wearable), text_decode_loosely(arena, file, true),
                     file};
    Error why = {0};
    if (read_sections(&second, &why)) {
        error_clear(err);
        return second.wearable;
    }
    if (second.line > parser.line)
        error_copy(err, &why);
    error_clear(&why);
    error_prefix(err, "line %d", MAX(parser.line, second.line));
    return NULL;
}

static void write_line(Buffer *out, const char *text)
{
    for (; *text; text++)
        buffer_add_u8(out, *text == '\n' || *text == '\r' ? ' ' : (uint8_t)*text);
    buffer_add_u8(out, '\n');
}

static void write_block(Buffer *out, const char *opening, const WearableBlock *block)
{
    buffer_printf(out, "\t%s\n\t{\n", opening);
    for (size_t i = 0; i < block->count; i++)
        buffer_printf(out, "\t\t%s\t%s\n", block->fields[i].key, block->fields[i].value);
    buffer_add_string(out, "\t}\n");
}

void wearable_write(Buffer *out, const Wearable *wearable)
{
    buffer_printf(out, "LLWearable version %d\n", wearable->version);
    write_line(out, wearable->name);
    write_line(out, wearable->description);
    write_block(out, "permissions 0", &wearable->permissions);
    write_block(out, "sale_info\t0", &wearable->sale_info);
    buffer_printf(out, "type %d\nparameters %zu\n", wearable->type, wearable->param_count);
    for (size_t i = 0; i < wearable->param_count; i++)
        buffer_printf(out, "%d %s\n", wearable->params[i].id,
                      number_text(wearable->params[i].value).text);
    buffer_printf(out, "textures %zu\n", wearable->texture_count);
    for (size_t i = 0; i < wearable->texture_count; i++)
        buffer_printf(out, "%d %s\n", wearable->textures[i].face,
                      uuid_text(wearable->textures[i].id).text);
}

static WearableBlock block_of(Arena *arena, const struct WearableField *fields, size_t count)
{
    WearableBlock block = {arena_alloc(arena, count, sizeof *fields), count};
    memcpy(block.fields, fields, count * sizeof *fields);
    return block;
}

Wearable *wearable_new(Arena *arena, WearableType type, const char *name)
{
    static const struct WearableField permissions[] = {
        {"base_mask", "7fffffff"},     {"owner_mask", "7fffffff"},      {"group_mask", "00000000"},
        {"everyone_mask", "00000000"}, {"next_owner_mask", "7fffffff"}, {"creator_id", NULL_ID},
        {"owner_id", NULL_ID},         {"last_owner_id", NULL_ID},      {"group_id", NULL_ID},
    };
    static const struct WearableField sale_info[] = {{"sale_type", "not"}, {"sale_price", "0"}};

    Wearable *wearable = ARENA_NEW(arena, Wearable);
    *wearable = (Wearable){
        .version = USUAL_VERSION,
        .name = name,
        .description = "",
        .permissions = block_of(arena, permissions, COUNT_OF(permissions)),
        .sale_info = block_of(arena, sale_info, COUNT_OF(sale_info)),
        .type = type,
    };
    if (type == WEARABLE_HAIR)
        wearable_set_texture(arena, wearable, FACE_HAIR_GRAIN, TEXTURE_DEFAULT_HAIR);
    if (type == WEARABLE_EYES)
        wearable_set_texture(arena, wearable, FACE_EYES_IRIS, TEXTURE_DEFAULT_IRIS);
    return wearable;
}

Wearable *wearable_copy(Arena *arena, const Wearable *wearable)
{
    Wearable *copy = ARENA_NEW(arena, Wearable);
    *copy = *wearable;
    copy->param_count = copy->texture_count = 0;
    for (size_t i = 0; i < wearable->param_count; i++)
        *ARENA_APPEND(arena, copy->params, copy->param_count) = wearable->params[i];
    for (size_t i = 0; i < wearable->texture_count; i++)
        *ARENA_APPEND(arena, copy->textures, copy->texture_count) = wearable->textures[i];
    return copy;
}

void wearable_set_param(Arena *arena, Wearable *wearable, int id, float value)
{
    for (size_t i = wearable->param_count; i-- > 0;) {
        if (wearable->params[i].id == id) {
            wearable->params[i].value = value;
            return;
        }
    }
    *ARENA_APPEND(arena, wearable->params, wearable->param_count) = (WearableParam){id, value};
}

static WearableTexture *find_texture(const Wearable *wearable, int face)
{
    for (size_t i = wearable->texture_count; i-- > 0;)
        if (wearable->textures[i].face == face)
            return &wearable->textures[i];
    return NULL;
}

void wearable_set_texture(Arena *arena, Wearable *wearable, int face, Uuid id)
{
    WearableTexture *texture = find_texture(wearable, face);
    if (!texture)
        texture = ARENA_APPEND(arena, wearable->textures, wearable->texture_count);
    *texture = (WearableTexture){face, id};
}

const Uuid *wearable_texture(const Wearable *wearable, int face)
{
    const WearableTexture *texture = find_texture(wearable, face);
    return texture ? &texture->id : NULL;
}

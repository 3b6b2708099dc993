/*
 * libmicrohttpd has a reader of forms, but it takes a parameter after the boundary for part of it,
 * and refuses names without quotes, which is how .NET sends them.
 */
#include "daemon/http/form.h"

#include <microhttpd.h>
#include <string.h>
#include <strings.h>

#include "core/format/base64.h"
#include "core/format/text.h"

enum { LONGEST_HEADERS = 8192, LONGEST_BOUNDARY = 256 };

/* A backslash escapes only a quote here, since old browsers send Windows paths as they are. */
static const char *read_value(Arena *arena, const char **next)
{
    Buffer value = {0};
    const char *at = *next;
    if (*at != '"') {
        *next += strcspn(at, ";");
        return text_trim(arena_copy(arena, (Bytes){(const uint8_t *)at, (size_t)(*next - at)}));
    }
    for (at++; *at && *at != '"'; at++) {
        at += at[0] == '\\' && at[1] == '"';
        buffer_add_u8(&value, (uint8_t)*at);
    }
    *next = at;
    return (const char *)arena_adopt(arena, &value).data;
}

/* Of a header such as `form-data; name=a`. NULL if it has no such parameter. */
static const char *parameter_of(Arena *arena, const char *header, const char *name)
{
    for (const char *next = header; (next = strchr(next, ';'));) {
        next += 1 + strspn(next + 1, " \t");
        size_t length = strcspn(next, "=; \t");
        bool is_wanted = length == strlen(name) && strncasecmp(next, name, length) == 0;
        next += length + strspn(next + length, "= \t");
        const char *value = read_value(arena, &next);
        if (is_wanted)
            return value;
    }
    return NULL;
}

/* The extended form is a character set, a language and the escaped name, with apostrophes between.
 */
static const char *file_name_of(Arena *arena, const char *disposition)
{
    const char *name = parameter_of(arena, disposition, "filename*");
    if (name && strrchr(name, '\'')) {
        char *escaped = arena_string(arena, strrchr(name, '\'') + 1);
        MHD_http_unescape(escaped);
        name = escaped;
    } else {
        name = parameter_of(arena, disposition, "filename");
    }
    if (!name)
        return NULL;
    const char *folder_end = strrchr(name, '\\');
    return text_repair(arena, bytes_of_string(folder_end ? folder_end + 1 : name));
}

static bool malformed(Error *err)
{
    return FAIL(err, ERROR_INVALID, "the multipart body is malformed or cut short");
}

/* Takes a line without its end, which may be CRLF or LF. */
static bool take_line(Bytes *rest, Bytes *line)
{
    const uint8_t *end = rest->size > 0 ? memchr(rest->data, '\n', rest->size) : NULL;
    if (!end)
        return false;
    *line = bytes_first(*rest, (size_t)(end - rest->data));
    *rest = bytes_after(*rest, line->size + 1);
    line->size -= line->size > 0 && end[-1] == '\r';
    return true;
}

static const char *value_of(const char *line, const char *name)
{
    return strncasecmp(line, name, strlen(name)) == 0 ? line + strlen(name) : NULL;
}

static bool read_part(Arena *arena, Bytes rest, FormPart *part, Error *err)
{
    size_t size = rest.size;
    const uint8_t *first_end = rest.size > 0 ? memchr(rest.data, '\n', rest.size) : NULL;
    bool uses_crlf = first_end && first_end > rest.data && first_end[-1] == '\r';
    bool is_base64 = false;
    part->name = "";
    for (;;) {
        Bytes line;
        if (!take_line(&rest, &line) || size - rest.size > LONGEST_HEADERS)
            return malformed(err);
        if (line.size == 0)
            break;
        const char *header = arena_copy(arena, line);
        const char *encoding = value_of(header, "Content-Transfer-Encoding:");
        is_base64 |= encoding && strcasestr(encoding, "base64");
        if (!value_of(header, "Content-Disposition:"))
            continue;
        const char *name = parameter_of(arena, header, "name");
        part->name = text_repair(arena, bytes_of_string(name ? name : ""));
        part->file_name = file_name_of(arena, header);
    }
    /* The line end before the boundary is the boundary's. */
    rest.size -= rest.size > 0;
    rest.size -= uses_crlf && rest.size > 0 && rest.data[rest.size - 1] == '\r';
    part->content = rest;
    if (!is_base64)
        return true;
    Buffer decoded = {0};
    bool ok = base64_parse(rest, &decoded, err);
    part->content = arena_adopt(arena, &decoded);
    return ok;
}

typedef struct {
    Bytes before, after;
    bool is_last;
} Cut;

/* A boundary starts a line, and has nothing but space after it, or the two hyphens of the last. */
static bool cut_at(Bytes rest, Bytes boundary, Cut *cut)
{
    for (Bytes unread = rest, line; unread.size > 0;) {
        Bytes before = bytes_first(rest, rest.size - unread.size);
        if (!take_line(&unread, &line)) {
            line = unread;
            unread.size = 0;
        }
        if (!bytes_start_with(line, boundary))
            continue;
        Bytes ending = bytes_after(line, boundary.size);
        *cut = (Cut){before, unread, bytes_start_with(ending, BYTES_LITERAL("--"))};
        ending = bytes_after(ending, cut->is_last ? 2 : 0);
        while (ending.size > 0 &&
               (*ending.data == ' ' || *ending.data == '\t' || *ending.data == '\r'))
            ending = bytes_after(ending, 1);
        if (ending.size == 0)
            return true;
    }
    return false;
}

bool form_parse(Exchange *exchange, FormPart **parts, size_t *count, Error *err)
{
    Arena *arena = exchange->arena;
    const char *name = parameter_of(arena, exchange_header(exchange, "Content-Type"), "boundary");
    if (!name || !*name || strlen(name) > LONGEST_BOUNDARY)
        return FAIL(err, ERROR_INVALID, "Content-Type: multipart/form-data needs a boundary");
    Bytes boundary = bytes_of_string(arena_printf(arena, "--%s", name));
    Cut cut;
    if (!cut_at(exchange->body, boundary, &cut) || cut.is_last)
        return FAIL(err, ERROR_INVALID,
                    "the form has no part that starts with its boundary, \"%.70s\"", name);

    *parts = NULL;
    *count = 0;
    while (!cut.is_last) {
        if (*count == FORM_PART_LIMIT)
            return FAIL(err, ERROR_TOO_LARGE, "more than the limit of %d parts in a form",
                        FORM_PART_LIMIT);
        if (!cut_at(cut.after, boundary, &cut))
            return malformed(err);
        if (!read_part(arena, cut.before, ARENA_APPEND(arena, *parts, *count), err))
            return false;
    }
    return true;
}

bool form_only_file(Exchange *exchange, Bytes *file, Error *err)
{
    FormPart *parts;
    size_t count;
    *file = exchange->body;
    if (!exchange_has_type(exchange, "multipart/form-data"))
        return true;
    if (!form_parse(exchange, &parts, &count, err))
        return false;
    if (count != 1)
        return FAIL(err, ERROR_INVALID, "the form has %zu parts, where one file is expected",
                    count);
    *file = parts->content;
    return true;
}

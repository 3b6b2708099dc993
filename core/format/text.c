#include "core/format/text.h"

#include <ctype.h>
#include <string.h>

#include "core/base/cursor.h"
#include "core/base/file.h"

enum {
    PEEK_SIZE = 16384,
    BYTE_ORDER_MARK = 0xfeff,
    REPLACEMENT = 0xfffd,
    HIGH_SURROGATES = 0xd800,
    LOW_SURROGATES = 0xdc00,
    SURROGATES_END = 0xe000,
    LAST_CODE_POINT = 0x10ffff,
    DOS_END_OF_FILE = 0x1a,
};

typedef struct {
    int unit; /* bytes */
    bool big_endian;
} Encoding;

/* Windows-1252 is Latin-1 but for 0x80 to 0x9f. */
static const uint16_t windows_1252[32] = {
    0x20ac, 0x0081, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
    0x2039, 0x0152, 0x008d, 0x017d, 0x008f, 0x0090, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
    0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0x009d, 0x017e, 0x0178,
};

static uint32_t read_unit(Cursor *in, Encoding encoding)
{
    return encoding.big_endian ? cursor_be(in, encoding.unit) : cursor_le(in, encoding.unit);
}

/* Every format here starts with ASCII, so the first character shows the encoding. */
static Encoding detect(Bytes file)
{
    static const Encoding wide[] = {{4, false}, {4, true}, {2, false}, {2, true}};
    for (size_t i = 0; i < COUNT_OF(wide); i++) {
        Cursor in = {.rest = file};
        uint32_t first = read_unit(&in, wide[i]);
        if (!in.overrun && (first == BYTE_ORDER_MARK || (first > 0 && first < 0x80)))
            return wide[i];
    }
    return (Encoding){1, false};
}

static bool is_character(uint32_t c)
{
    return c <= LAST_CODE_POINT && (c < HIGH_SURROGATES || c >= SURROGATES_END);
}

static uint32_t read_narrow(Cursor *in)
{
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    uint32_t lead = cursor_u8(in);
    if (lead < 0x80)
        return lead;

    int following = (lead >= 0xc0) + (lead >= 0xe0) + (lead >= 0xf0);
    bool valid = following > 0 && lead < 0xf8;
    uint32_t c = lead & (0x3fU >> following);
    Cursor ahead = *in;
    for (int i = 0; valid && i < following; i++) {
        uint8_t next = cursor_u8(&ahead);
        valid = (next & 0xc0) == 0x80;
        c = c << 6 | (next & 0x3f);
    }
    if (!valid || c < least[following] || !is_character(c))
        return lead < 0xa0 ? windows_1252[lead - 0x80] : lead;
    *in = ahead;
    return c;
}

static uint32_t read_wide(Cursor *in, Encoding encoding)
{
    uint32_t c = read_unit(in, encoding);
    if (c >= HIGH_SURROGATES && c < LOW_SURROGATES) {
        Cursor ahead = *in;
        uint32_t low = read_unit(&ahead, encoding);
        if (low >= LOW_SURROGATES && low < SURROGATES_END) {
            *in = ahead;
            return 0x10000 + ((c - HIGH_SURROGATES) << 10) + (low - LOW_SURROGATES);
        }
    }
    return is_character(c) ? c : REPLACEMENT;
}

static void add_utf8(Buffer *out, uint32_t c)
{
    static const uint8_t lead[] = {0, 0xc0, 0xe0, 0xf0};
    int following = (c >= 0x80) + (c >= 0x800) + (c >= 0x10000);
    buffer_add_u8(out, lead[following] | c >> (6 * following));
    while (following-- > 0)
        buffer_add_u8(out, 0x80 | (c >> (6 * following) & 0x3f));
}

/* Nearly all input is ASCII that needs no change, and is copied in runs. */
static size_t plain_length(Bytes bytes)
{
    size_t length = 0;
    while (length < bytes.size && bytes.data[length] < 0x80 && bytes.data[length] != '\r')
        length++;
    return length;
}

static uint32_t read_character(Cursor *in, Encoding encoding)
{
    return encoding.unit == 1 ? read_narrow(in) : read_wide(in, encoding);
}

static uint32_t read_after_cr(Cursor *in, Encoding encoding, bool only_lf)
{
    Cursor ahead = *in;
    if (read_character(&ahead, encoding) != '\n')
        return only_lf ? ' ' : '\n';
    *in = ahead;
    return '\n';
}

static void convert(Bytes file, bool only_lf, Buffer *out)
{
    Encoding encoding = detect(file);
    Cursor in = {.rest = file};
    buffer_reserve(out, file.size + 1);
    while (in.rest.size > 0) {
        uint32_t c = read_character(&in, encoding);
        if (c == '\r')
            c = read_after_cr(&in, encoding, only_lf);
        if (c != BYTE_ORDER_MARK)
            add_utf8(out, c);
        if (encoding.unit == 1) {
            Bytes run = cursor_take(&in, plain_length(in.rest));
            buffer_add(out, run.data, run.size);
        }
    }
}

char *text_decode_loosely(Arena *arena, Bytes file, bool only_lf)
{
    Buffer out = {0};
    convert(file, only_lf, &out);
    char *text = (char *)arena_adopt(arena, &out).data;
    size_t length = strlen(text);
    if (length > 0 && text[length - 1] == DOS_END_OF_FILE)
        text[length - 1] = '\0';
    return text;
}

char *text_decode(Arena *arena, Bytes file, Error *err)
{
    Buffer out = {0};
    convert(file, false, &out);
    size_t length = strlen(buffer_string(&out));
    size_t end = length;
    while (end < out.size && (out.data[end] == '\0' || isspace(out.data[end])))
        end++;
    bool only_padding = end == out.size;
    char *text = (char *)arena_adopt(arena, &out).data;
    if (!only_padding) {
        size_t line = 1;
        for (size_t i = 0; i < length; i++)
            line += text[i] == '\n';
        error_set(err, ERROR_INVALID, "line %zu: a NUL byte in the middle of the text", line);
        return NULL;
    }
    if (length > 0 && text[length - 1] == DOS_END_OF_FILE)
        text[length - 1] = '\0';
    return text;
}

char *text_read_line(Arena *arena, const char *path, Error *err)
{
    const Blob *file = shared_give(arena, file_read(path, err));
    if (!file)
        return NULL;
    char *line = text_decode(arena, file->bytes, err);
    if (line && *(line = text_trim(line)) && !strchr(line, '\n'))
        return line;
    error_set(err, ERROR_USAGE, "%s: must hold one line of text", path);
    return NULL;
}

Bytes text_peek(Arena *arena, Bytes file)
{
    Buffer out = {0};
    convert(bytes_first(file, PEEK_SIZE), false, &out);
    Bytes start = arena_adopt(arena, &out);
    return bytes_after(start, strspn((const char *)start.data, " \t\n"));
}

char *text_repair(Arena *arena, Bytes bytes)
{
    Buffer out = {0};
    for (Cursor in = {.rest = bytes}; in.rest.size > 0;)
        add_utf8(&out, read_narrow(&in));
    return (char *)arena_adopt(arena, &out).data;
}

void text_escape(Buffer *out, const char *text)
{
    for (Cursor in = {.rest = bytes_of_string(text)}; in.rest.size > 0;) {
        uint32_t c = read_narrow(&in);
        if (c < ' ' || (c >= 0x7f && c < 0xa0))
            buffer_printf(out, "\\x%02x", (unsigned)c);
        else
            add_utf8(out, c);
    }
}

static char *cut(char **rest, const char *separators)
{
    char *start = *rest;
    if (*start == '\0')
        return NULL;
    *rest += strcspn(start, separators);
    if (**rest != '\0')
        *(*rest)++ = '\0';
    return start;
}

char *text_next_line(char **rest)
{
    return cut(rest, "\n");
}

char *text_next_word(char **rest)
{
    *rest += strspn(*rest, " \t\n");
    return cut(rest, " \t\n");
}

char *text_trim(char *text)
{
    text += strspn(text, " \t\n");
    size_t length = strlen(text);
    while (length > 0 && isspace((uint8_t)text[length - 1]))
        length--;
    text[length] = '\0';
    return text;
}

size_t text_wide_space_at(const char *at)
{
    static const char *const ranges[][2] = {
        {"\u00a0", "\u00a0"}, {"\u00ad", "\u00ad"}, {"\u1680", "\u1680"}, {"\u2000", "\u200f"},
        {"\u2028", "\u202f"}, {"\u205f", "\u2060"}, {"\u3000", "\u3000"}, {"\ufeff", "\ufeff"},
    };
    for (size_t i = 0; i < COUNT_OF(ranges); i++) {
        size_t size = strlen(ranges[i][0]);
        if (strncmp(at, ranges[i][0], size) >= 0 && strncmp(at, ranges[i][1], size) <= 0)
            return strnlen(at, size);
    }
    return 0;
}

char *text_plain_spaces(Arena *arena, const char *text)
{
    char *plain = arena_string(arena, text);
    char *out = plain;
    while (*text) {
        size_t space = text_wide_space_at(text);
        *out++ = space > 0 ? ' ' : *text;
        text += MAX(space, 1);
    }
    *out = '\0';
    return plain;
}

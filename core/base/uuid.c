#include "core/base/uuid.h"

#include <ctype.h>
#include <string.h>

static bool hyphen_precedes(size_t byte)
{
    return byte == 4 || byte == 6 || byte == 8 || byte == 10;
}

static int hex_value(uint8_t digit)
{
    return isdigit(digit) ? digit - '0' : tolower(digit) - 'a' + 10;
}

bool uuid_parse(Bytes text, Uuid *id)
{
    if (text.size != UUID_TEXT_LENGTH)
        return false;
    const uint8_t *next = text.data;
    for (size_t i = 0; i < sizeof id->bytes; i++, next += 2) {
        if (hyphen_precedes(i) && *next++ != '-')
            return false;
        if (!isxdigit(next[0]) || !isxdigit(next[1]))
            return false;
        id->bytes[i] = (uint8_t)(hex_value(next[0]) << 4 | hex_value(next[1]));
    }
    return true;
}

bool uuid_from_file_name(const char *path, Uuid *id)
{
    const char *slash = strrchr(path, '/');
    Bytes name = bytes_of_string(slash ? slash + 1 : path);
    return uuid_parse(bytes_first(name, UUID_TEXT_LENGTH), id) &&
           !isalnum(name.data[UUID_TEXT_LENGTH]);
}

UuidText uuid_text(Uuid id)
{
    static const char digits[] = "0123456789abcdef";
    UuidText out = {0};
    char *next = out.text;
    for (size_t i = 0; i < sizeof id.bytes; i++) {
        if (hyphen_precedes(i))
            *next++ = '-';
        *next++ = digits[id.bytes[i] >> 4];
        *next++ = digits[id.bytes[i] & 0xf];
    }
    return out;
}

bool uuid_equal(Uuid a, Uuid b)
{
    return memcmp(a.bytes, b.bytes, sizeof a.bytes) == 0;
}

bool uuid_is_null(Uuid id)
{
    return uuid_equal(id, (Uuid){0});
}

size_t uuid_find(const Uuid *ids, size_t count, Uuid id)
{
    size_t i = 0;
    while (i < count && !uuid_equal(ids[i], id))
        i++;
    return i;
}

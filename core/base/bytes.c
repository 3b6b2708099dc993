#include "core/base/bytes.h"

#include <string.h>

Bytes bytes_of_string(const char *string)
{
    return (Bytes){(const uint8_t *)string, strlen(string)};
}

bool bytes_equal(Bytes a, Bytes b)
{
    return a.size == b.size && (a.size == 0 || memcmp(a.data, b.data, a.size) == 0);
}

bool bytes_start_with(Bytes bytes, Bytes prefix)
{
    return bytes_equal(bytes_first(bytes, prefix.size), prefix);
}

bool bytes_contain(Bytes bytes, const char *string)
{
    return bytes.size > 0 && memmem(bytes.data, bytes.size, string, strlen(string)) != NULL;
}

bool bytes_all_equal(Bytes bytes, uint8_t value)
{
    if (bytes.size == 0)
        return true;
    return bytes.data[0] == value && memcmp(bytes.data, bytes.data + 1, bytes.size - 1) == 0;
}

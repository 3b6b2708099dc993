#include "core/base/cursor.h"

#include <string.h>

Bytes cursor_take(Cursor *cursor, size_t size)
{
    bool fits = size <= cursor->rest.size;
    Bytes taken = bytes_first(cursor->rest, fits ? size : 0);
    cursor->rest = bytes_after(cursor->rest, size);
    cursor->overrun |= !fits;
    return taken;
}

void cursor_read(Cursor *cursor, void *out, size_t size)
{
    Bytes taken = cursor_take(cursor, size);
    if (taken.size > 0)
        memcpy(out, taken.data, size);
    else
        memset(out, 0, size);
}

uint8_t cursor_u8(Cursor *cursor)
{
    if (cursor->rest.size == 0) {
        cursor->overrun = true;
        return 0;
    }
    cursor->rest.size--;
    return *cursor->rest.data++;
}

uint32_t cursor_le(Cursor *cursor, int size)
{
    uint32_t value = 0;
    for (int i = 0; i < size; i++)
        value |= (uint32_t)cursor_u8(cursor) << (8 * i);
    return value;
}

uint32_t cursor_be(Cursor *cursor, int size)
{
    uint32_t value = 0;
    for (int i = 0; i < size; i++)
        value = value << 8 | cursor_u8(cursor);
    return value;
}

float cursor_f32(Cursor *cursor)
{
    float value;
    uint32_t bits = cursor_le(cursor, sizeof value);
    memcpy(&value, &bits, sizeof value);
    return value;
}

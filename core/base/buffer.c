#include "core/base/buffer.h"

#include <stdio.h>
#include <string.h>

#include "core/base/memory.h"

enum { FIRST_CAPACITY = 256 };

void buffer_free(Buffer *buffer)
{
    free(buffer->data);
    *buffer = (Buffer){0};
}

Bytes buffer_bytes(const Buffer *buffer)
{
    return (Bytes){buffer->data, buffer->size};
}

const char *buffer_string(Buffer *buffer)
{
    *buffer_reserve(buffer, 1) = '\0';
    return (const char *)buffer->data;
}

uint8_t *buffer_reserve(Buffer *buffer, size_t size)
{
    if (!buffer->data || size > buffer->capacity - buffer->size) {
        buffer->capacity = MAX(buffer->size + size, 2 * buffer->capacity + FIRST_CAPACITY);
        buffer->data = memory_resize(buffer->data, buffer->capacity);
    }
    return buffer->data + buffer->size;
}

void buffer_add(Buffer *buffer, const void *data, size_t size)
{
    if (size > 0) {
        memcpy(buffer_reserve(buffer, size), data, size);
        buffer->size += size;
    }
}

void buffer_add_string(Buffer *buffer, const char *string)
{
    buffer_add(buffer, string, strlen(string));
}

void buffer_vprintf(Buffer *buffer, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    int length = vsnprintf(NULL, 0, format, again);
    va_end(again);
    if (length > 0) {
        size_t room = (size_t)length + 1;
        vsnprintf((char *)buffer_reserve(buffer, room), room, format, arguments);
        buffer->size += (size_t)length;
    }
}

void buffer_printf(Buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(buffer, format, arguments);
    va_end(arguments);
}

void buffer_add_u8(Buffer *buffer, unsigned value)
{
    *buffer_reserve(buffer, 1) = (uint8_t)value;
    buffer->size++;
}

void buffer_add_le(Buffer *buffer, uint32_t value, int size)
{
    for (int i = 0; i < size; i++)
        buffer_add_u8(buffer, value >> (8 * i));
}

void buffer_add_be(Buffer *buffer, uint32_t value, int size)
{
    for (int i = size - 1; i >= 0; i--)
        buffer_add_u8(buffer, value >> (8 * i));
}

void buffer_add_f32(Buffer *buffer, float value)
{
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    buffer_add_le(buffer, bits, sizeof bits);
}

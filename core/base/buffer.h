/* A growing run of bytes, for writing text and binary formats. Start from {0}. */
#pragma once

#include <stdarg.h>

#include "core/base/bytes.h"
#include "core/base/macros.h"

typedef struct {
    uint8_t *data;
    size_t size, capacity;
} Buffer;

void buffer_free(Buffer *buffer);
Bytes buffer_bytes(const Buffer *buffer);
const char *buffer_string(Buffer *buffer); /* the content, followed by a NUL */

/* Makes room for `size` more bytes and returns where they go. The caller adds to buffer->size. */
uint8_t *buffer_reserve(Buffer *buffer, size_t size);

void buffer_add(Buffer *buffer, const void *data, size_t size);
void buffer_add_string(Buffer *buffer, const char *string);
void buffer_printf(Buffer *buffer, const char *format, ...) PRINTF_LIKE(2);
void buffer_vprintf(Buffer *buffer, const char *format, va_list arguments);

void buffer_add_u8(Buffer *buffer, unsigned value);
void buffer_add_le(Buffer *buffer, uint32_t value, int size); /* integers of 1 to 4 bytes */
void buffer_add_be(Buffer *buffer, uint32_t value, int size);
void buffer_add_f32(Buffer *buffer, float value); /* little-endian */

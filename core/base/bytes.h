/* A borrowed run of bytes. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "core/base/macros.h"

typedef struct {
    const uint8_t *data;
    size_t size;
} Bytes;

#define BYTES_LITERAL(string) ((Bytes){(const uint8_t *)(string), sizeof(string) - 1})

Bytes bytes_of_string(const char *string);
bool bytes_equal(Bytes a, Bytes b);
bool bytes_start_with(Bytes bytes, Bytes prefix);
bool bytes_contain(Bytes bytes, const char *string);
bool bytes_all_equal(Bytes bytes, uint8_t value);

/* Both stop at the end of the run. */
static inline Bytes bytes_first(Bytes bytes, size_t count)
{
    return (Bytes){bytes.data, MIN(count, bytes.size)};
}

static inline Bytes bytes_after(Bytes bytes, size_t count)
{
    count = MIN(count, bytes.size);
    return count ? (Bytes){bytes.data + count, bytes.size - count} : bytes;
}

#include "core/base/memory.h"

#include <stdio.h>
#include <string.h>

void *memory_check(void *memory)
{
    if (!memory) {
        fputs("kiln: out of memory\n", stderr);
        abort();
    }
    return memory;
}

void *memory_new(size_t count, size_t size)
{
    return memory_check(calloc(count ? count : 1, size ? size : 1));
}

void *memory_raw(size_t size)
{
    return memory_check(malloc(size ? size : 1));
}

void *memory_resize(void *memory, size_t size)
{
    return memory_check(realloc(memory, size ? size : 1));
}

char *memory_string(const char *string)
{
    return memory_check(strdup(string));
}

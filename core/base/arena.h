/* Memory with one lifetime, such as a request's: allocate freely, release once. Not thread-safe. */
#pragma once

#include "core/base/buffer.h"
#include "core/base/memory.h"

typedef struct Arena Arena;

Arena *arena_new(void) ALLOCATOR;
void arena_free(Arena *arena);

void *arena_alloc(Arena *arena, size_t count, size_t size) ALLOCATOR; /* zeroed */
char *arena_copy(Arena *arena, Bytes bytes) ALLOCATOR;                /* followed by a NUL */
char *arena_string(Arena *arena, const char *string) ALLOCATOR;
char *arena_printf(Arena *arena, const char *format, ...) PRINTF_LIKE(2) ALLOCATOR;

/* Takes over a buffer's memory and leaves the buffer empty. The bytes are followed by a NUL. */
Bytes arena_adopt(Arena *arena, Buffer *buffer);

/* Has arena_free() call release(object), latest first. */
void arena_defer(Arena *arena, void (*release)(void *), void *object);

#define ARENA_NEW(arena, Type) ((Type *)arena_alloc(arena, 1, sizeof(Type)))

/* Adds a zeroed element to an array that only ever grew this way, and yields its address. */
#define ARENA_APPEND(arena, items, count) \
    ((items) = arena_grow(arena, items, count, sizeof *(items)), &(items)[(count)++])

void *arena_grow(Arena *arena, void *items, size_t count, size_t size) ALLOCATOR;

/* Memory with one lifetime, such as a request's: allocate freely, release once. Not thread-safe. */
#pragma once

#include "core/base/allowance.h"
#include "core/base/buffer.h"
#include "core/base/memory.h"

typedef struct Arena Arena;

Arena *arena_new(void) ALLOCATOR;
void arena_free(Arena *arena);

/*
 * An arena for a request's work. Allocating never fails, so whoever is about to use much memory
 * that lasts as long as the arena says so first, with arena_charge(). The first `credit` bytes of
 * that are free, and the rest counts against the allowance until arena_free().
 */
Arena *arena_new_within(Allowance *allowance, size_t credit) ALLOCATOR;
Allowance *arena_allowance(const Arena *arena); /* NULL for a plain arena */
bool arena_charge(Arena *arena, size_t bytes, Error *err);

/* For a part of the arena's work, which ends sooner. It may use what is left of the credit. */
Arena *arena_new_scratch(const Arena *arena) ALLOCATOR;

/* Has a scratch arena last as long as the arena after all. The credit that it used stays used. */
void arena_keep(Arena *arena, Arena *scratch);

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

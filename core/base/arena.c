#include "core/base/arena.h"

#include <stdalign.h>
#include <string.h>

/* Under AddressSanitizer every allocation is a block of its own, so that overruns are seen. */
#ifdef __SANITIZE_ADDRESS__
#define BLOCK_SIZE 0
#else
#define BLOCK_SIZE (16 * KIB)
#endif

typedef struct Deferred {
    struct Deferred *next;
    void (*release)(void *);
    void *object;
} Deferred;

typedef struct Block {
    struct Block *next;
    alignas(max_align_t) uint8_t data[];
} Block;

struct Arena {
    Block *blocks;
    Deferred *deferred;
    uint8_t *spare;
    size_t spare_size;
    Allowance *allowance;
    size_t credit, charged;
};

Arena *arena_new(void)
{
    return memory_new(1, sizeof(Arena));
}

Arena *arena_new_within(Allowance *allowance, size_t credit)
{
    Arena *arena = arena_new();
    arena->allowance = allowance;
    arena->credit = credit;
    return arena;
}

Arena *arena_new_scratch(const Arena *arena)
{
    return arena_new_within(arena->allowance, arena->credit);
}

static void free_scratch(void *scratch)
{
    arena_free(scratch);
}

void arena_keep(Arena *arena, Arena *scratch)
{
    arena->credit = MIN(arena->credit, scratch->credit);
    arena_defer(arena, free_scratch, scratch);
}

Allowance *arena_allowance(const Arena *arena)
{
    return arena->allowance;
}

bool arena_charge(Arena *arena, size_t bytes, Error *err)
{
    size_t free_part = MIN(bytes, arena->credit);
    if (bytes > free_part) {
        if (!allowance_charge(arena->allowance, bytes - free_part, err))
            return false;
    }
    arena->credit -= free_part;
    arena->charged += bytes - free_part;
    return true;
}

void arena_free(Arena *arena)
{
    if (!arena)
        return;
    for (const Deferred *deferred = arena->deferred; deferred; deferred = deferred->next)
        deferred->release(deferred->object);
    while (arena->blocks) {
        Block *block = arena->blocks;
        arena->blocks = block->next;
        free(block);
    }
    allowance_refund(arena->allowance, arena->charged);
    free(arena);
}

static uint8_t *add_block(Arena *arena, size_t size)
{
    Block *block = memory_new(1, sizeof *block + size);
    block->next = arena->blocks;
    arena->blocks = block;
    return block->data;
}

void *arena_alloc(Arena *arena, size_t count, size_t size)
{
    if (size > 0 && count > SIZE_MAX / 2 / size)
        return memory_check(NULL);
    size = MAX(count * size, 1);
    if (size > BLOCK_SIZE / 4)
        return add_block(arena, size);

    size = (size + alignof(max_align_t) - 1) & ~(alignof(max_align_t) - 1);
    if (size > arena->spare_size) {
        arena->spare = add_block(arena, BLOCK_SIZE);
        arena->spare_size = BLOCK_SIZE;
    }
    arena->spare_size -= size;
    return arena->spare + arena->spare_size;
}

char *arena_copy(Arena *arena, Bytes bytes)
{
    char *copy = arena_alloc(arena, bytes.size + 1, 1);
    if (bytes.size > 0)
        memcpy(copy, bytes.data, bytes.size);
    return copy;
}

char *arena_string(Arena *arena, const char *string)
{
    return arena_copy(arena, bytes_of_string(string));
}

char *arena_printf(Arena *arena, const char *format, ...)
{
    Buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    char *string = arena_copy(arena, buffer_bytes(&text));
    buffer_free(&text);
    return string;
}

Bytes arena_adopt(Arena *arena, Buffer *buffer)
{
    buffer_string(buffer);
    Bytes bytes = buffer_bytes(buffer);
    arena_defer(arena, free, buffer->data);
    *buffer = (Buffer){0};
    return bytes;
}

void arena_defer(Arena *arena, void (*release)(void *), void *object)
{
    Deferred *deferred = ARENA_NEW(arena, Deferred);
    *deferred = (Deferred){arena->deferred, release, object};
    arena->deferred = deferred;
}

/* The capacity is not stored: it is the next power of two. */
void *arena_grow(Arena *arena, void *items, size_t count, size_t size)
{
    if (count & (count - 1))
        return items;
    void *grown = arena_alloc(arena, MAX(2 * count, 1), size);
    if (count > 0)
        memcpy(grown, items, count * size);
    return grown;
}

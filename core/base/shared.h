/*
 * Reference counting for immutable objects that threads and caches hold together. Such an object
 * is one heap allocation, with a Shared as its first member.
 */
#pragma once

#include <stdatomic.h>

#include "core/base/arena.h"

typedef struct {
    atomic_uint references;
    size_t footprint; /* bytes, for cache budgets */
} Shared;

/* Allocates `size` bytes, not zeroed, with one reference. */
void *shared_new(size_t size) ALLOCATOR;

/* The same for memory from memory_raw() or a Buffer, which the object takes over. */
void *shared_adopt(void *memory, size_t size) ALLOCATOR;

/* All three accept NULL. */
void *shared_retain(const void *object);
void shared_release(void *object);
void *shared_give(Arena *arena, void *object); /* the arena takes over one reference */

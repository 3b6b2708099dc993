/*
 * Heap allocation that cannot fail: running out of memory ends the process. Input is held to its
 * limits before anything is allocated for it. Release with free().
 */
#pragma once

#include <stddef.h>
#include <stdlib.h>

enum { CACHE_LINE = 64 };

#define ALLOCATOR __attribute__((returns_nonnull, warn_unused_result))

void *memory_new(size_t count, size_t size) ALLOCATOR; /* zeroed */
void *memory_raw(size_t size) ALLOCATOR;               /* not zeroed */
void *memory_resize(void *memory, size_t size) ALLOCATOR;
char *memory_string(const char *string) ALLOCATOR;

/* The first cache line that begins in memory which was allocated with CACHE_LINE bytes to spare. */
void *memory_align(void *memory);

/* For main(), before any thread starts: sets the allocator up for buffers of many megabytes. */
void memory_tune(void);

/* After that: has another thread make the kernel zero so much of the heap, before it is needed. */
void memory_prepare(size_t size);

/* Passes on what a library allocated, under the same policy. */
void *memory_check(void *memory) ALLOCATOR;

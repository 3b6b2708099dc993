#include "core/base/memory.h"

#include <malloc.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

static bool is_capped(int resource)
{
    struct rlimit limit;
    return getrlimit(resource, &limit) != 0 || limit.rlim_cur != RLIM_INFINITY;
}

/*
 * By default glibc maps and unmaps each large buffer, so that every bake pays for page faults,
 * and keeps a heap for every few threads, each as large as it ever was. One heap, whose start is
 * in huge pages, takes a fifth off a cold bake. Under a cap, the heap cannot grow in such strides.
 */
void memory_tune(void)
{
#ifdef M_ARENA_MAX
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    if (is_capped(RLIMIT_DATA) || is_capped(RLIMIT_AS))
        return;
    mallopt(M_TOP_PAD, 256 << 20);
    char *start = sbrk(0);
    void *volatile grows_the_heap = malloc(1 << 20);
    if (!grows_the_heap)
        mallopt(M_TOP_PAD, 0);
    free(grows_the_heap);
    char *end = sbrk(0);
    if (end > start)
        madvise(start, (size_t)(end - start), MADV_HUGEPAGE);
    mallopt(M_TRIM_THRESHOLD, 384 << 20);
#endif
}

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

void *memory_aligned(size_t size)
{
    return memory_check(aligned_alloc(CACHE_LINE, (size / CACHE_LINE + 1) * CACHE_LINE));
}

void *memory_resize(void *memory, size_t size)
{
    return memory_check(realloc(memory, size ? size : 1));
}

char *memory_string(const char *string)
{
    return memory_check(strdup(string));
}

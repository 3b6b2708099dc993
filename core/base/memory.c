#include "core/base/memory.h"

#include <malloc.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "core/base/macros.h"

static bool is_capped(int resource)
{
    struct rlimit limit;
    return getrlimit(resource, &limit) != 0 || limit.rlim_cur != RLIM_INFINITY;
}

enum { HUGE_PAGE = 2 << 20 };

/* The part of the heap that is in huge pages, and that nothing had used when it was set up. */
static struct {
    char *start, *end;
    size_t wanted; /* by memory_prepare() */
} fresh;

/* How far the heap has been advised to use huge pages; NULL if it does not use any. */
static char *_Atomic advised_end;

/* Whatever lies before the first huge page would be faulted in 4 KiB at a time, so it is given up.
 */
static void start_in_huge_pages(char *used)
{
    static void *volatile given_up;
    size_t gap = -(uintptr_t)used % HUGE_PAGE;
    given_up = malloc(gap);
    char *end = sbrk(0);
    if (given_up && end > used + gap &&
        madvise(used + gap, (size_t)(end - used) - gap, MADV_HUGEPAGE) == 0) {
        fresh.start = used + gap;
        fresh.end = end;
        advised_end = end;
    }
}

/* The kernel's advice does not pass to what the heap grows by, as it does while caches fill. */
static void keep_to_huge_pages(void)
{
    if (!advised_end)
        return;
    char *end = sbrk(0);
    if (atomic_exchange(&advised_end, end) != end)
        madvise(fresh.start, (size_t)(end - fresh.start), MADV_HUGEPAGE);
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
    mallopt(M_TRIM_THRESHOLD, 384 << 20);
    free(grows_the_heap);
    if ((char *)sbrk(0) > start)
        start_in_huge_pages(start);
#endif
}

static void *populate(void *unused)
{
#ifdef MADV_POPULATE_WRITE
    /* Page by page, since a thread that maps memory meanwhile has to wait for each call. */
    size_t end = MIN(fresh.wanted, (size_t)(fresh.end - fresh.start));
    for (size_t at = 0; at + HUGE_PAGE <= end; at += HUGE_PAGE)
        madvise(fresh.start + at, HUGE_PAGE, MADV_POPULATE_WRITE);
#endif
    return unused;
}

void memory_prepare(size_t size)
{
    fresh.wanted = size;
    pthread_t thread;
    if (fresh.start && pthread_create(&thread, NULL, populate, NULL) == 0)
        pthread_detach(thread);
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
    void *memory = memory_check(malloc(size ? size : 1));
    if (size >= HUGE_PAGE / 2)
        keep_to_huge_pages();
    return memory;
}

/*
 * Not aligned_alloc(): glibc's cannot use a freed block again for a request of the same size, so
 * that a busy heap grows by half.
 */
void *memory_align(void *memory)
{
    return (char *)memory + -(uintptr_t)memory % CACHE_LINE;
}

void *memory_resize(void *memory, size_t size)
{
    return memory_check(realloc(memory, size ? size : 1));
}

char *memory_string(const char *string)
{
    return memory_check(strdup(string));
}

#include "core/base/shared.h"

void *shared_new(size_t size)
{
    return shared_adopt(memory_raw(size), size);
}

void *shared_adopt(void *memory, size_t size)
{
    Shared *shared = memory;
    atomic_init(&shared->references, 1);
    shared->footprint = size;
    return shared;
}

void *shared_retain(const void *object)
{
    Shared *shared = (Shared *)object;
    if (shared)
        atomic_fetch_add(&shared->references, 1);
    return shared;
}

void shared_release(void *object)
{
    Shared *shared = object;
    if (shared && atomic_fetch_sub(&shared->references, 1) == 1)
        free(shared);
}

void *shared_give(Arena *arena, void *object)
{
    if (object)
        arena_defer(arena, shared_release, object);
    return object;
}

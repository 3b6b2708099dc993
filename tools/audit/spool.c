#include "tools/audit/spool.h"

#include <fcntl.h>
#include <stdatomic.h>
#include <unistd.h>

struct Spool {
    int file; /* negative if none could be made */
    atomic_size_t size;
};

static void close_file(void *self)
{
    const Spool *spool = self;
    close(spool->file);
}

/* Not /tmp, which is often in memory. */
Spool *spool_new(Arena *arena)
{
    const char *folder = getenv("TMPDIR");
    char *path =
        arena_printf(arena, "%s/kiln-audit-XXXXXX", folder && *folder ? folder : "/var/tmp");
    Spool *spool = ARENA_NEW(arena, Spool);
    spool->file = mkostemp(path, O_CLOEXEC);
    if (spool->file >= 0) {
        unlink(path);
        arena_defer(arena, close_file, spool);
    }
    return spool;
}

SpoolPlace spool_put(Spool *spool, Bytes content)
{
    SpoolPlace place = {atomic_fetch_add(&spool->size, content.size), content.size};
    if (spool->file < 0 || place.offset + place.size > SPOOL_LIMIT)
        return place;
    ssize_t written = pwrite(spool->file, content.data, content.size, (off_t)place.offset);
    place.is_kept = written == (ssize_t)content.size;
    return place;
}

Blob *spool_get(const Spool *spool, SpoolPlace place)
{
    if (!place.is_kept)
        return NULL;
    Buffer content = blob_start(place.size);
    uint8_t *space = buffer_reserve(&content, place.size);
    if (pread(spool->file, space, place.size, (off_t)place.offset) != (ssize_t)place.size) {
        buffer_free(&content);
        return NULL;
    }
    content.size += place.size;
    return blob_finish(&content);
}

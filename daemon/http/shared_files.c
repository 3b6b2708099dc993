#include "daemon/http/shared_files.h"

#include <pthread.h>
#include <sys/queue.h>

enum { BUCKET_COUNT = 1 << 10 };

typedef struct OpenFile {
    LIST_ENTRY(OpenFile) link;
    SharedFiles *files;
    CacheKey key;
    Blob *file;
    size_t readers;
} OpenFile;

struct SharedFiles {
    Quota *memory;
    pthread_mutex_t lock;
    LIST_HEAD(Bucket, OpenFile) buckets[BUCKET_COUNT];
};

static void destroy(void *self)
{
    SharedFiles *files = self;
    pthread_mutex_destroy(&files->lock);
}

SharedFiles *shared_files_new(Arena *arena, Quota *memory)
{
    SharedFiles *files = ARENA_NEW(arena, SharedFiles);
    files->memory = memory;
    pthread_mutex_init(&files->lock, NULL);
    arena_defer(arena, destroy, files);
    return files;
}

static struct Bucket *bucket_of(SharedFiles *files, CacheKey key)
{
    return &files->buckets[(key.bytes[0] << 8 | key.bytes[1]) % BUCKET_COUNT];
}

static OpenFile *find(SharedFiles *files, CacheKey key)
{
    OpenFile *open = LIST_FIRST(bucket_of(files, key));
    while (open && !digest_equal(open->key, key))
        open = LIST_NEXT(open, link);
    return open;
}

/* A file that is larger than the whole quota can still be read, while no other is. */
static size_t cost_of(const SharedFiles *files, const Blob *file)
{
    return MIN(file->bytes.size, files->memory->limit);
}

static void leave(void *self)
{
    OpenFile *open = self;
    SharedFiles *files = open->files;
    pthread_mutex_lock(&files->lock);
    bool was_last = --open->readers == 0;
    if (was_last)
        LIST_REMOVE(open, link);
    pthread_mutex_unlock(&files->lock);
    if (!was_last)
        return;
    quota_give(files->memory, cost_of(files, open->file));
    shared_release(open->file);
    free(open);
}

static OpenFile *add(SharedFiles *files, CacheKey key, const Blob *file)
{
    if (!quota_take(files->memory, cost_of(files, file)))
        return NULL;
    OpenFile *open = memory_new(1, sizeof *open);
    *open = (OpenFile){.files = files, .key = key, .file = shared_retain(file)};
    LIST_INSERT_HEAD(bucket_of(files, key), open, link);
    return open;
}

/* Without a `file`, it only joins. */
static const Blob *read_file(SharedFiles *files, Arena *reader, CacheKey key, const Blob *file)
{
    pthread_mutex_lock(&files->lock);
    OpenFile *open = find(files, key);
    if (!open && file)
        open = add(files, key, file);
    if (open)
        open->readers++;
    pthread_mutex_unlock(&files->lock);
    if (!open)
        return NULL;
    arena_defer(reader, leave, open);
    return open->file;
}

const Blob *shared_files_join(SharedFiles *files, Arena *reader, CacheKey key)
{
    return read_file(files, reader, key, NULL);
}

const Blob *shared_files_open(SharedFiles *files, Arena *reader, CacheKey key, const Blob *file,
                              Error *err)
{
    const Blob *shared = read_file(files, reader, key, file);
    if (!shared)
        error_set(err, ERROR_BUSY, "the memory for replies is taken by clients that are reading");
    return shared;
}

#include "bake/asset/folder.h"

#include <pthread.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

#include "bake/asset/filetype.h"
#include "bake/asset/iar.h"
#include "core/base/file.h"
#include "core/character/locate.h"

typedef struct {
    Uuid id;
    const char *path;
} Entry;

typedef struct {
    const char *path;
    FolderReading reading;
    pthread_mutex_t lock; /* for what follows */
    Digest version;
    Arena *listing;
    Entry *entries; /* by id */
    size_t count;
} Folder;

/* Changes whenever the file or folder does. */
static Digest version_of(const struct stat *status)
{
    int64_t facts[] = {(int64_t)status->st_dev, (int64_t)status->st_ino, status->st_size,
                       status->st_ctim.tv_sec, status->st_ctim.tv_nsec};
    return digest_of((Bytes){(const uint8_t *)facts, sizeof facts});
}

/* Time stamps are coarse: a second change in the same tick would go unseen. */
static bool has_settled(const struct stat *status)
{
    return time(NULL) - status->st_ctim.tv_sec > 1;
}

static int compare_ids(const void *a, const void *b)
{
    return memcmp(a, b, sizeof(Uuid));
}

static int compare_entries(const void *a, const void *b)
{
    int order = compare_ids(a, b);
    return order ? order : strcmp(((const Entry *)a)->path, ((const Entry *)b)->path);
}

static bool refresh(Folder *folder, Error *err)
{
    struct stat status;
    if (stat(folder->path, &status) != 0)
        return FAIL_ERRNO(err, folder->path);
    if (digest_equal(folder->version, version_of(&status)))
        return true;

    arena_free(folder->listing);
    folder->listing = arena_new();
    folder->version = (Digest){0};
    folder->count = 0;
    FileList files;
    if (!file_list(folder->listing, folder->path, &files, err))
        return false;
    folder->entries = arena_alloc(folder->listing, files.count, sizeof(Entry));
    for (size_t i = 0; i < files.count; i++) {
        Entry *entry = &folder->entries[folder->count];
        entry->path = files.paths[i];
        folder->count += uuid_from_file_name(entry->path, &entry->id);
    }
    qsort(folder->entries, folder->count, sizeof(Entry), compare_entries);
    if (has_settled(&status))
        folder->version = version_of(&status);
    return true;
}

static bool read_entry(Folder *folder, const char *path, Blob **found, Error *err)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return true;
    CacheKey key = version_of(&status);
    if ((*found = cache_get(folder->reading.cache, key)))
        return true;
    *found = file_read(path, err);
    if (*found && has_settled(&status))
        cache_put(folder->reading.cache, key, *found);
    return *found != NULL;
}

static FileList paths_of(const Folder *folder, Arena *arena, Uuid id)
{
    FileList list = {0};
    const Entry *entry = bsearch(&id, folder->entries, folder->count, sizeof(Entry), compare_ids);
    while (entry && entry > folder->entries && uuid_equal(entry[-1].id, id))
        entry--;
    for (; entry && entry < folder->entries + folder->count && uuid_equal(entry->id, id); entry++)
        *ARENA_APPEND(arena, list.paths, list.count) = arena_string(arena, entry->path);
    return list;
}

/* Checksums and notes may lie beside an asset under its id. Two assets must not differ. */
static bool read_asset(Folder *folder, FileList list, Blob **found, Error *err)
{
    const char *chosen = NULL;
    for (size_t i = 0; i < list.count; i++) {
        Blob *file = NULL;
        if (!read_entry(folder, list.paths[i], &file, err))
            return false;
        bool is_asset = file && (list.count == 1 || filetype_is_asset(filetype_of(file->bytes)));
        bool conflicts = is_asset && chosen && !digest_equal(file->digest, (*found)->digest);
        if (is_asset && !chosen) {
            chosen = list.paths[i];
            *found = shared_retain(file);
        }
        shared_release(file);
        if (conflicts)
            return FAIL(err, ERROR_INVALID,
                        "%s and %s are different assets with one id; remove one", chosen,
                        list.paths[i]);
    }
    return true;
}

typedef struct {
    Folder *folder;
    FileList paths;
    Blob **found;
    Error err;
} Wanted;

static void read_wanted(void *all, size_t index)
{
    Wanted *wanted = (Wanted *)all + index;
    read_asset(wanted->folder, wanted->paths, wanted->found, &wanted->err);
}

static bool fetch(void *self, const Uuid *ids, size_t count, Blob **found, Error *err)
{
    Folder *folder = self;
    Arena *arena = arena_new();
    Wanted *wanted = arena_alloc(arena, count, sizeof *wanted);
    size_t present = 0;
    pthread_mutex_lock(&folder->lock);
    bool is_listed = refresh(folder, err);
    for (size_t i = 0; is_listed && i < count; i++) {
        wanted[present] = (Wanted){folder, paths_of(folder, arena, ids[i]), &found[i]};
        present += wanted[present].paths.count > 0;
    }
    pthread_mutex_unlock(&folder->lock);

    bool ok = is_listed;
    if (!pool_for(folder->reading.pool, present, read_wanted, wanted))
        ok = pool_fail_late(err);
    for (size_t i = 0; i < present; i++) {
        ok &= !wanted[i].err.code;
        error_merge(err, &wanted[i].err);
    }
    arena_free(arena);
    return ok;
}

static void close_folder(void *self)
{
    Folder *folder = self;
    arena_free(folder->listing);
    pthread_mutex_destroy(&folder->lock);
}

bool folder_add_to(Assets *assets, Arena *arena, const char *path, FolderReading reading,
                   Error *err)
{
    Folder *folder = ARENA_NEW(arena, Folder);
    folder->path = arena_string(arena, path);
    folder->reading = reading;
    pthread_mutex_init(&folder->lock, NULL);
    arena_defer(arena, close_folder, folder);
    if (!refresh(folder, err))
        return false;
    assets_add(assets, arena, (AssetSource){fetch, folder});
    return true;
}

bool folder_or_archive_add_to(Assets *assets, Arena *arena, const char *path, FolderReading reading,
                              Error *err)
{
    if (!tarball_recognises(path))
        return folder_add_to(assets, arena, path, reading, err);
    const Iar *iar = iar_open(arena, path, err);
    if (iar)
        assets_add(assets, arena, iar_source(iar));
    return iar != NULL;
}

void folder_add_example(Assets *assets, Arena *arena, FolderReading reading)
{
    Error ignored = {0};
    folder_add_to(assets, arena, arena_printf(arena, "%s/assets", locate_starter(arena)), reading,
                  &ignored);
    error_clear(&ignored);
}

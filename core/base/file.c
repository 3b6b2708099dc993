#include "core/base/file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/file_permission.h"

static bool too_large(const char *path, Error *err)
{
    return FAIL(err, ERROR_TOO_LARGE, "%s: larger than the limit of %zu MiB for a file", path,
                FILE_SIZE_LIMIT / MIB);
}

static bool read_all(int fd, const char *path, Buffer *content, Error *err)
{
    struct stat status;
    if (fstat(fd, &status) != 0)
        return FAIL_ERRNO(err, path);
    if ((size_t)status.st_size > FILE_SIZE_LIMIT)
        return too_large(path, err);
    *content = blob_start((size_t)status.st_size + 1);
    for (size_t start = content->size; content->size - start <= FILE_SIZE_LIMIT;) {
        uint8_t *space = buffer_reserve(content, 1);
        ssize_t got = read(fd, space, content->capacity - content->size);
        if (got == 0)
            return true;
        if (got > 0)
            content->size += (size_t)got;
        else if (errno != EINTR)
            return FAIL_ERRNO(err, path);
    }
    return too_large(path, err);
}

Blob *file_read(const char *path, Error *err)
{
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    if (fd < 0) {
        int cause = errno;
        error_set(err, cause == ENOENT ? ERROR_NOT_FOUND : ERROR_SYSTEM, "%s: %m", path);
        if (cause == EACCES)
            file_permission_blame(path, err);
        return NULL;
    }
    Buffer content = {0};
    Blob *blob = read_all(fd, path, &content, err) ? blob_finish(&content) : NULL;
    buffer_free(&content);
    close(fd);
    return blob;
}

static bool write_all(const char *path, Bytes content)
{
    FILE *file = fopen(path, "wbe");
    if (!file)
        return false;
    bool written = content.size == 0 || fwrite(content.data, content.size, 1, file) == 1;
    return fclose(file) == 0 && written;
}

bool file_write(const char *path, Bytes content, Error *err)
{
    /* A device, a pipe or a link is written through, not replaced. */
    struct stat status;
    if (lstat(path, &status) == 0 && !S_ISREG(status.st_mode)) {
        if (!write_all(path, content))
            return FAIL_ERRNO(err, path);
        return true;
    }

    Buffer name = {0};
    buffer_printf(&name, "%s.%ld.part", path, (long)getpid());
    const char *partial = buffer_string(&name);
    bool ok = write_all(partial, content);
    if (ok)
        ok = rename(partial, path) == 0;
    if (!ok) {
        (void)FAIL_ERRNO(err, path);
        unlink(partial);
    }
    buffer_free(&name);
    return ok;
}

bool file_exists(const char *path)
{
    return access(path, F_OK) == 0;
}

bool file_is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

const char *file_base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

bool file_has_suffix(const char *path, const char *suffix)
{
    size_t length = strlen(path);
    return length >= strlen(suffix) && strcasecmp(path + length - strlen(suffix), suffix) == 0;
}

static bool make_one_folder(const char *path, Error *err)
{
    if (mkdir(path, ACCESSPERMS) == 0 || file_is_folder(path))
        return true;
    if (errno == EEXIST)
        errno = ENOTDIR;
    return FAIL_ERRNO(err, path);
}

bool file_make_folder(const char *path, Error *err)
{
    char *parent = memory_string(path);
    bool ok = true;
    for (char *next = parent; ok && *next; next++) {
        if (*next == '/' && next > parent) {
            *next = '\0';
            ok = make_one_folder(parent, err);
            *next = '/';
        }
    }
    free(parent);
    if (!ok)
        return false;
    return make_one_folder(path, err);
}

static int compare_paths(const void *a, const void *b)
{
    return strverscmp(*(const char *const *)a, *(const char *const *)b);
}

static bool is_regular(const struct dirent *entry, const char *path)
{
    struct stat status;
    return entry->d_type == DT_REG || (stat(path, &status) == 0 && S_ISREG(status.st_mode));
}

bool file_list(Arena *arena, const char *folder, FileList *list, Error *err)
{
    *list = (FileList){0};
    DIR *directory = opendir(folder);
    if (!directory)
        return FAIL_ERRNO(err, folder);
    const char *separator = folder[strlen(folder) - 1] == '/' ? "" : "/";
    for (const struct dirent *entry; (entry = readdir(directory));) {
        const char *path = arena_printf(arena, "%s%s%s", folder, separator, entry->d_name);
        if (entry->d_name[0] != '.' && is_regular(entry, path))
            *ARENA_APPEND(arena, list->paths, list->count) = path;
    }
    closedir(directory);
    if (list->count > 0)
        qsort(list->paths, list->count, sizeof *list->paths, compare_paths);
    return true;
}

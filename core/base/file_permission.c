#include "core/base/file_permission.h"

#include <errno.h>
#include <libgen.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *user_name(Arena *arena, uid_t user)
{
    enum { ENTRY_SIZE = 4096 };
    struct passwd entry;
    struct passwd *found = NULL;
    getpwuid_r(user, &entry, arena_alloc(arena, ENTRY_SIZE, 1), ENTRY_SIZE, &found);
    return found ? found->pw_name : arena_printf(arena, "user %lu", (unsigned long)user);
}

/* NULL at the top. */
static const char *parent_of(Arena *arena, const char *path)
{
    const char *parent = dirname(arena_string(arena, path));
    return strcmp(parent, path) == 0 ? NULL : parent;
}

bool file_permission_blame(const char *path, Error *err)
{
    Arena *arena = arena_new();
    struct stat status;
    const char *seen = path;
    while (seen && lstat(seen, &status) != 0)
        seen = parent_of(arena, seen);
    if (seen && stat(seen, &status) == 0)
        error_append(err, "; %s belongs to %s and has the mode %o", seen == path ? "it" : seen,
                     user_name(arena, status.st_uid), status.st_mode & ACCESSPERMS);
    error_append(err, "; this process runs as %s", user_name(arena, geteuid()));
    arena_free(arena);
    return false;
}

bool file_permission_check(const char *path, int mode, Error *err)
{
    if (access(path, mode) == 0 || errno != EACCES)
        return true;
    error_set(err, ERROR_SYSTEM, "%s: permission denied", path);
    return file_permission_blame(path, err);
}

const char *file_permission_find_private(Arena *arena, const char *path)
{
    char *resolved = realpath(path, NULL);
    const char *part = arena_string(arena, resolved ? resolved : path);
    free(resolved);
    for (; part; part = parent_of(arena, part)) {
        struct stat status;
        if (stat(part, &status) != 0)
            continue;
        mode_t needed = S_ISDIR(status.st_mode) ? S_IXOTH : S_IROTH;
        if (!(status.st_mode & needed))
            return part;
    }
    return NULL;
}

#include "daemon/process/unit_file.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "core/base/file.h"
#include "core/format/text.h"

#define UNIT_NAME "kilnd.service"
#define USUAL_FOLDERS                                                        \
    "/etc/systemd/system:/run/systemd/system:/usr/local/lib/systemd/system:" \
    "/usr/lib/systemd/system:/lib/systemd/system"

typedef struct {
    Arena *arena;
    UnitFile *unit;
    const char *config_file;
    bool has_dynamic_user, has_other_sandbox;
} Reader;

static const char *config_file_in(char *command)
{
    for (const char *word; (word = text_next_word(&command));) {
        if (strcmp(word, "--config") == 0 || strcmp(word, "-c") == 0)
            return text_next_word(&command);
        if (strncmp(word, "--config=", strlen("--config=")) == 0)
            return word + strlen("--config=");
    }
    return NULL;
}

/* An empty value takes back those before it. */
static void add_credential(Reader *reader, char *value, bool is_plain_file)
{
    UnitFile *unit = reader->unit;
    if (!*value) {
        unit->credentials = NULL;
        unit->credential_count = 0;
        return;
    }
    const char *name = strsep(&value, ":");
    const char *path = is_plain_file && value && *value == '/' ? value : NULL;
    *ARENA_APPEND(reader->arena, unit->credentials, unit->credential_count) =
        (UnitCredential){name, path};
}

static bool changes_sandbox(const char *key, const char *value)
{
    static const char *const usual[][2] = {
        {"User", ""},
        {"Group", ""},
        {"SupplementaryGroups", ""},
        {"DynamicUser", "yes"},
        {"StateDirectory", "kiln"},
        {"ProtectHome", "yes"},
        {"BindPaths", ""},
        {"BindReadOnlyPaths", ""},
        {"ReadWritePaths", ""},
    };
    for (size_t i = 0; i < COUNT_OF(usual); i++)
        if (strcmp(key, usual[i][0]) == 0)
            return strcmp(value, usual[i][1]) != 0;
    return false;
}

static void read_line(Reader *reader, char *line)
{
    const char *key = text_trim(strsep(&line, "="));
    if (!line || *key == '#' || *key == ';')
        return;
    char *value = text_trim(line);
    reader->has_dynamic_user |= strcmp(key, "DynamicUser") == 0;
    reader->has_other_sandbox |= changes_sandbox(key, value);
    if (strcmp(key, "ExecStart") == 0)
        reader->config_file = config_file_in(value);
    else if (strstr(key, "Credential"))
        add_credential(reader, value, strcmp(key, "LoadCredential") == 0);
}

/* Returns false if it cannot be read. */
static bool read_file(Reader *reader, const char *path)
{
    Error ignored = {0};
    const Blob *file = shared_give(reader->arena, file_read(path, &ignored));
    error_clear(&ignored);
    if (!file)
        return false;
    char *rest = text_decode_loosely(reader->arena, file->bytes, false);
    for (char *line; (line = text_next_line(&rest));)
        read_line(reader, line);
    return true;
}

static void read_overrides(Reader *reader, const char *folder)
{
    const char *overrides = arena_printf(reader->arena, "%s/" UNIT_NAME ".d", folder);
    FileList files = {0};
    Error ignored = {0};
    file_list(reader->arena, overrides, &files, &ignored);
    error_clear(&ignored);
    for (size_t i = 0; i < files.count; i++)
        if (file_has_suffix(files.paths[i], ".conf"))
            read_file(reader, files.paths[i]);
}

/* The most important comes first. The variable is systemd's own. */
static FileList list_folders(Arena *arena)
{
    const char *chosen = getenv("SYSTEMD_UNIT_PATH");
    char *rest = arena_string(arena, chosen ? chosen : USUAL_FOLDERS);
    FileList folders = {0};
    while (rest)
        *ARENA_APPEND(arena, folders.paths, folders.count) = strsep(&rest, ":");
    return folders;
}

static bool is_same_file(const char *first, const char *second)
{
    struct stat a;
    struct stat b;
    return stat(first, &a) == 0 && stat(second, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

const UnitFile *unit_file_read(Arena *arena, const char *config_file)
{
    Reader reader = {arena, ARENA_NEW(arena, UnitFile)};
    FileList folders = list_folders(arena);
    for (size_t i = 0; i < folders.count; i++)
        if (read_file(&reader, arena_printf(arena, "%s/" UNIT_NAME, folders.paths[i])))
            break;
    for (size_t i = folders.count; i-- > 0;)
        read_overrides(&reader, folders.paths[i]);
    if (!config_file || !reader.config_file || !is_same_file(config_file, reader.config_file))
        return NULL;
    reader.unit->has_usual_sandbox = reader.has_dynamic_user && !reader.has_other_sandbox;
    return reader.unit;
}

const UnitCredential *unit_file_credential(const UnitFile *unit, const char *name)
{
    for (size_t i = unit->credential_count; i-- > 0;)
        if (strcmp(unit->credentials[i].name, name) == 0)
            return &unit->credentials[i];
    return NULL;
}

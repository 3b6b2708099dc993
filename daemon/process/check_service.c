#include "daemon/process/check_service.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "core/base/file_permission.h"
#include "daemon/process/log.h"
#include "daemon/process/unit_file.h"

static bool is_within(const char *path, const char *folder)
{
    size_t length = strlen(folder);
    return strncmp(path, folder, length) == 0 && (path[length] == '/' || path[length] == '\0');
}

static bool is_services_own(const char *path)
{
    return is_within(path, UNIT_FILE_STATE_DIR) || is_within(path, "/var/lib/private/kiln") ||
           is_within(path, "/run/credentials");
}

/* Why the service cannot read the path, as a clause; or NULL. */
static const char *obstacle_to(Arena *arena, const char *path)
{
    static const char *const hidden[] = {"/home", "/root", "/run/user", "/tmp", "/var/tmp"};
    if (!path || is_services_own(path))
        return NULL;
    const char *private = file_permission_find_private(arena, path);
    if (private)
        return arena_printf(arena, "%s is closed to other users", private);
    for (size_t i = 0; i < COUNT_OF(hidden); i++)
        if (is_within(path, hidden[i]))
            return arena_printf(arena, "it does not see %s", hidden[i]);
    return NULL;
}

static bool check_path(Arena *arena, const char *key, const char *path, Error *err)
{
    const char *obstacle = obstacle_to(arena, path);
    if (obstacle)
        return FAIL(err, ERROR_USAGE, "%s: kilnd.service cannot read %s, since %s", key, path,
                    obstacle);
    return true;
}

static bool check_paths(Arena *arena, const char *key, ConfigList paths, Error *err)
{
    for (size_t i = 0; i < paths.count; i++)
        if (!check_path(arena, key, paths.items[i], err))
            return false;
    return true;
}

static bool check_secret(Arena *arena, const ConfigSecret *secret, Error *err)
{
    if (check_path(arena, secret->key, *secret->file, err))
        return true;
    error_append(err, "; remove the setting, and add LoadCredential=%s:%s with `systemctl edit`",
                 secret->credential, *secret->file);
    return false;
}

static bool check_sandbox(Arena *arena, const char *file, Config *config, Error *err)
{
    ConfigSecrets secrets = config_secrets(config);
    for (size_t i = 0; i < COUNT_OF(secrets.items); i++)
        if (!check_secret(arena, &secrets.items[i], err))
            return false;
    if (!config->database && !config->has_default_state_dir && !is_services_own(config->state_dir))
        return FAIL(err, ERROR_USAGE,
                    "state_dir: kilnd.service can write only under " UNIT_FILE_STATE_DIR);
    if (!check_path(arena, "character", config->character, err))
        return false;
    if (!check_paths(arena, "assets", config->assets, err))
        return false;
    if (!check_paths(arena, "library", config->library, err))
        return false;
    return check_path(arena, "--config", file, err);
}

/* Where Kiln cannot tell who will run the daemon, a file of root's may well be right. */
static void warn_of_private_secrets(Arena *arena, Config *config)
{
    ConfigSecrets secrets = config_secrets(config);
    for (size_t i = 0; geteuid() == 0 && i < COUNT_OF(secrets.items); i++) {
        const ConfigSecret *secret = &secrets.items[i];
        if (*secret->file && file_permission_find_private(arena, *secret->file))
            log_say("warning",
                    "%s: %s is closed to other users, so make sure that the daemon's user can "
                    "read it. Under systemd, give it as the credential \"%s\"",
                    secret->key, *secret->file, secret->credential);
    }
}

static bool take_credential(const UnitCredential *credential, const ConfigSecret *secret,
                            Config *config, Error *err)
{
    const char *path = credential->path;
    if (path && access(path, R_OK) == 0) {
        *secret->file = path;
        return true;
    }
    if (path && errno == ENOENT)
        return FAIL(err, ERROR_USAGE, "kilnd.service loads its credential \"%s\" from %s: %m",
                    credential->name, path);
    log_say("warning", "the service's credential \"%s\" is not checked, since %s", credential->name,
            path ? "that needs sudo" : "only systemd can read it");
    config->has_unseen_token |= secret->file == &config->token_file;
    return true;
}

bool check_service(Arena *arena, const char *file, Config *config, Error *err)
{
    const UnitFile *unit = unit_file_read(arena, file);
    if (!unit || !unit->has_usual_sandbox)
        warn_of_private_secrets(arena, config);
    else if (!check_sandbox(arena, file, config, err))
        return false;

    ConfigSecrets secrets = config_secrets(config);
    for (size_t i = 0; unit && i < COUNT_OF(secrets.items); i++) {
        const ConfigSecret *secret = &secrets.items[i];
        const UnitCredential *credential = unit_file_credential(unit, secret->credential);
        if (credential && !secret->is_set && !take_credential(credential, secret, config, err))
            return false;
    }
    return true;
}

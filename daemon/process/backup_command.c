#include "daemon/process/backup_command.h"

#include <sys/stat.h>

#include "daemon/appearance/service.h"
#include "daemon/process/log.h"
#include "daemon/process/unit_file.h"
#include "daemon/store/backup.h"

/* The service keeps its store elsewhere than a kilnd that is started by hand. */
static void warn_of_other_store(const Config *config)
{
    struct stat status;
    if (config->has_default_state_dir && lstat(UNIT_FILE_STATE_DIR, &status) == 0)
        log_say("warning", "the service's store is not the one that is read here; "
                           "for that, use sudo and add --state-dir " UNIT_FILE_STATE_DIR);
}

/* An unused store is refused only if nobody has named it: a new grid's nightly backup must pass. */
bool backup_command_export(Arena *arena, const Config *config, const char *target, Error *err)
{
    if (config->database)
        return FAIL(err, ERROR_USAGE, "--backup is for SQLite; back PostgreSQL up with pg_dump");
    warn_of_other_store(config);
    BackupSource source;
    if (!backup_open(arena, config->state_dir, &source, err))
        return false;
    if (source.is_unused && config->has_default_state_dir)
        return FAIL(err, ERROR_SYSTEM,
                    "the store %s has never been used, so no copy was made; name the one that "
                    "you mean with --state-dir",
                    source.path);
    if (source.is_unused)
        log_say("warning", "the store %s has never been used", source.path);
    if (!backup_to_file(arena, &source, target, err))
        return false;
    log_say("info", "copied %s, with %zu agent%s, to %s", source.path, source.agent_count,
            source.agent_count == 1 ? "" : "s", target);
    return true;
}

bool backup_command_import(Arena *arena, const Config *config, const char *folder, Error *err)
{
    if (!config->database)
        return FAIL(err, ERROR_USAGE, "--import needs --database");
    SqlTarget target;
    if (!service_database(arena, config, &target, err))
        return false;
    BackupSource source;
    if (!backup_open(arena, folder, &source, err))
        return false;
    size_t bytes;
    if (!backup_to_database(arena, &source, target, &bytes, err))
        return false;
    log_say("info", "copied %zu bytes of content from %s", bytes, folder);
    return true;
}

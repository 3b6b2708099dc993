/* kilnd: reads its settings, and serves or does one chore. */
#include <signal.h>
#include <sys/stat.h>

#include "daemon/process/backup_command.h"
#include "daemon/process/check_grid.h"
#include "daemon/process/check_service.h"
#include "daemon/process/lifecycle.h"
#include "daemon/process/log.h"
#include "image/jpeg2000/openjpeg/openjpeg_child.h"
#include "settings/config_reader.h"

enum { EXIT_BAD_USAGE = 2 };

static const Option option_config = {
    "config", "FILE", "Read the settings from this INI file. By default no file is read.", 'c'};
static const Option option_check = {
    "check-config", NULL,
    "Check the settings and the character, say how much memory they can take, and exit.", 0};
static const Option option_check_grid = {
    "check-grid", NULL, "Try each of the grid's services, say what is wrong with them, and exit.",
    0};
static const Option option_backup = {
    "backup", "FILE", "Copy the SQLite store, which may be in use, to this new file, and exit.", 0};
static const Option option_import = {
    "import", "DIR",
    "Copy the SQLite store in this folder into the empty database that --database names, and exit.",
    0};
static const Option option_version = {"version", NULL, "Show the version.", 0};
static const Option option_help = {"help", NULL, "Show this help.", 'h'};

static void warn(const char *text)
{
    log_say("warning", "%s", text);
}

static bool act(Arena *arena, const Arguments *arguments, Error *err)
{
    Config *config = ARENA_NEW(arena, Config);
    const char *file = option_value(arguments, &option_config);
    if (!config_load(arena, file, arguments, config, err))
        return false;
    if (!config_check_for_serving(config, err))
        return false;
    for (size_t i = 0; i < config->warnings.count; i++)
        warn(config->warnings.items[i]);
    bool checks_config = option_find(arguments, &option_check);
    bool checks_grid = option_find(arguments, &option_check_grid);
    if ((checks_config || checks_grid) && !check_service(arena, file, config, err))
        return false;
    if (checks_config)
        return lifecycle_check(arena, config, err);
    if (checks_grid)
        return check_grid(arena, config, err);
    if (option_find(arguments, &option_import))
        return backup_command_import(arena, config, option_value(arguments, &option_import), err);
    const char *backup = option_value(arguments, &option_backup);
    if (backup)
        return backup_command_export(arena, config, backup, err);
    return lifecycle_run(arena, config, err);
}

static bool run(Arena *arena, char **words, Error *err)
{
    static const Option *const own[] = {&option_config, &option_check,  &option_check_grid,
                                        &option_backup, &option_import, &option_version,
                                        &option_help};
    const Option **options = NULL;
    size_t count = 0;
    for (size_t i = 0; i < COUNT_OF(own); i++)
        *ARENA_APPEND(arena, options, count) = own[i];
    config_add_options(arena, &options, &count);

    Arguments arguments;
    if (!option_parse(arena, options, count, words, &arguments, err))
        return false;
    if (option_find(&arguments, NULL))
        return FAIL(err, ERROR_USAGE, "unexpected \"%s\"; see `kilnd --help`",
                    option_value(&arguments, NULL));
    if (option_find(&arguments, &option_version))
        return puts("kilnd " PACKAGE_VERSION) >= 0;
    if (!option_find(&arguments, &option_help))
        return act(arena, &arguments, err);
    puts("usage: kilnd [options]\n\n"
         "kilnd is the Kiln appearance server. A flag such as --max-body is also the key\n"
         "max_body in the INI file, and the variable KILN_MAX_BODY. A size is in bytes,\n"
         "or ends with K, M or G.\n");
    for (size_t i = 0; i < COUNT_OF(own); i++)
        option_print_help(stdout, own[i], NULL);
    config_print_help(stdout);
    return true;
}

int main(int argc, char **argv)
{
    openjpeg_child_enable(argc, argv, warn);
    log_start();
    /*
     * The store holds residents' textures. A closed socket or a full disk is an error, not death.
     */
    umask(S_IRWXG | S_IRWXO);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    memory_tune();

    Arena *arena = arena_new();
    Error err = {0};
    int status = EXIT_SUCCESS;
    if (!run(arena, argv + (argc > 0), &err)) {
        log_say("error", "%s", err.message);
        status = err.code == ERROR_USAGE ? EXIT_BAD_USAGE : EXIT_FAILURE;
    }
    error_clear(&err);
    arena_free(arena);
    return status;
}

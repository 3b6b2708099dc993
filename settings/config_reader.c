#include "settings/config_reader.h"

#include <ctype.h>
#include <ini.h>
#include <limits.h>
#include <string.h>
#include <strings.h>

#include "core/base/file.h"
#include "core/format/near_names.h"
#include "core/format/number.h"
#include "core/format/text.h"
#include "settings/config_value.h"

typedef struct {
    Arena *arena;
    Config *config;
    bool seen[COUNT_OF(settings)]; /* in the current layer: a list replaces the layer below */

    const char *path;
    char *rest; /* of the file */
    const char *line_text;
    int line;
    Error *err;
} Loader;

void config_add_options(Arena *arena, const Option ***options, size_t *count)
{
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        *ARENA_APPEND(arena, *options, *count) = &settings[i].option;
}

void config_print_help(FILE *out)
{
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        if (i == 0 || strcmp(settings[i].section, settings[i - 1].section) != 0)
            fprintf(out, "\nThe settings of the section [%s]:\n", settings[i].section);
        option_print_help(out, &settings[i].option, settings[i].initial);
    }
}

static bool parse_switch(const char *text, bool *value, Error *err)
{
    static const char *const words[] = {"no", "yes", "false", "true", "off", "on", "0", "1"};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        if (strcasecmp(text, words[i]) == 0) {
            *value = i % 2;
            return true;
        }
    }
    return FAIL(err, ERROR_USAGE, "\"%.40s\" is neither yes nor no", text);
}

static bool parse_store_bakes(const char *text, StoreBakes *value, Error *err)
{
    *value = STORE_BAKES_OF_AGENTS;
    if (strcasecmp(text, "agents") == 0)
        return true;
    bool all;
    if (!parse_switch(text, &all, err))
        return FAIL(err, ERROR_USAGE, "\"%.40s\" is none of yes, agents and no", text);
    *value = all ? STORE_BAKES_ALL : STORE_BAKES_NONE;
    return true;
}

static bool parse_size(const char *text, size_t *value, Error *err)
{
    static const char units[] = "KMGT";
    char *end;
    unsigned long long number = strtoull(text, &end, 10);
    end += strspn(end, " ");
    const char *unit = *end ? strchr(units, toupper((uint8_t)*end)) : NULL;
    int shift = unit ? 10 * (int)(unit - units + 1) : 0;
    const char *rest = end + (unit != NULL);
    if (!isdigit((uint8_t)*text) || number > (SIZE_MAX / 16) >> shift ||
        (*rest && strcasecmp(rest, "B") != 0 && strcasecmp(rest, "iB") != 0))
        return FAIL(err, ERROR_USAGE, "\"%.40s\" is not a whole size such as 512M or 10G", text);
    *value = (size_t)number << shift;
    return true;
}

static bool set(Loader *loader, const Setting *setting, const char *text, Error *err)
{
    void *member = (char *)loader->config + setting->offset;
    ConfigList *list = member;
    bool first = !loader->seen[setting - settings];
    loader->seen[setting - settings] = true;
    switch (setting->type) {
    case TYPE_TEXT:
    case TYPE_FREE_TEXT:
    case TYPE_PASSWORD:
        *(const char **)member = *text ? arena_string(loader->arena, text) : NULL;
        return true;
    case TYPE_PATHS:
    case TYPE_LIST:
    case TYPE_URLS:
        list->count = first ? 0 : list->count;
        if (*text)
            *ARENA_APPEND(loader->arena, list->items, list->count) =
                arena_string(loader->arena, text);
        return true;
    case TYPE_SWITCH:
        return parse_switch(text, member, err);
    case TYPE_STORE_BAKES:
        return parse_store_bakes(text, member, err);
    case TYPE_NUMBER:
        return number_parse_int(text, setting->least, setting->most, member, err);
    case TYPE_QUALITY:
        return encoder_parse_quality(text, member, err);
    default:
        return parse_size(text, member, err);
    }
}

static const char *separators_of(const Setting *setting)
{
    if (setting->type == TYPE_PATHS || setting->type == TYPE_LIST)
        return ":";
    return setting->type == TYPE_URLS ? " " : "";
}

static char *key_of(Arena *arena, const Setting *setting)
{
    char *key = arena_string(arena, setting->option.name);
    for (char *dash = key; (dash = strchr(dash, '-'));)
        *dash = '_';
    return key;
}

static bool set_from_line(Loader *loader, const Setting *setting, const char *key,
                          const char *value, Error *err)
{
    ConfigList *warnings = &loader->config->warnings;
    size_t first = warnings->count;
    const char *meant =
        config_value_read(loader->arena, setting, loader->line_text, value, warnings, err);
    if (!meant)
        return false;
    for (size_t i = first; i < warnings->count; i++)
        warnings->items[i] = arena_printf(loader->arena, "%s: line %d: %s: %s", loader->path,
                                          loader->line, key, warnings->items[i]);
    return set(loader, setting, meant, err);
}

static bool set_by_key(Loader *loader, const char *section, const char *key, const char *value,
                       Error *err)
{
    for (const Setting *setting = settings; setting < settings + COUNT_OF(settings); setting++) {
        if (strcasecmp(key, key_of(loader->arena, setting)) != 0)
            continue;
        if (strcasecmp(section, setting->section) != 0)
            return FAIL(err, ERROR_USAGE, "%s belongs in [%s]", key, setting->section);
        if (loader->seen[setting - settings] && !*separators_of(setting))
            return FAIL(err, ERROR_USAGE, "%s is set twice", key);
        if (!set_from_line(loader, setting, key, value, err))
            return FAIL_IN(err, "%s", key);
        return true;
    }
    NearNames near = {key};
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        near_names_offer(&near, key_of(loader->arena, &settings[i]));
    error_set(err, ERROR_USAGE, "unknown key \"%.40s\" in [%.40s]", key, section);
    return near_names_blame(&near, err);
}

static int on_key(void *context, const char *section, const char *key, const char *value)
{
    Loader *loader = context;
    return set_by_key(loader, section, key, value, loader->err);
}

/* Trimmed, or inih would take an indented line for the rest of the value above it. */
static char *on_line(char *out, int size, void *context)
{
    Loader *loader = context;
    char *line = loader->err->code ? NULL : text_next_line(&loader->rest);
    if (!line)
        return NULL;
    loader->line++;
    line = text_trim(line);
    loader->line_text = line;
    if (snprintf(out, (size_t)size, "%s\n", *line == '#' || *line == ';' ? "" : line) < size)
        return out;
    error_set(loader->err, ERROR_USAGE, "longer than %d characters; set it in the environment",
              size - 2);
    return NULL;
}

static bool read_file(Loader *loader, const char *path, Error *err)
{
    const Blob *file = shared_give(loader->arena, file_read(path, err));
    if (!file)
        return false;
    loader->path = path;
    loader->err = err;
    if (!(loader->rest = text_decode(loader->arena, file->bytes, err)))
        return FAIL_IN(err, "%s", path);
    int bad_line = ini_parse_stream(on_line, loader, on_key, loader);
    if (err->code && (bad_line == 0 || bad_line == loader->line))
        return FAIL_IN(err, "%s: line %d", path, loader->line);
    if (bad_line != 0)
        return FAIL(err, ERROR_USAGE, "%s: line %d: expected [section] or key = value", path,
                    bad_line);
    return true;
}

static bool read_variable(Loader *loader, const Setting *setting, Error *err)
{
    char *name = arena_printf(loader->arena, "KILN_%s", key_of(loader->arena, setting));
    for (char *letter = name; *letter; letter++)
        *letter = (char)toupper((uint8_t)*letter);
    const char *value = getenv(name);
    char *rest = value ? arena_string(loader->arena, value) : NULL;
    while (rest)
        if (!set(loader, setting, strsep(&rest, separators_of(setting)), err))
            return FAIL_IN(err, "%s", name);
    return true;
}

static bool read_flag(Loader *loader, Argument argument, Error *err)
{
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        if (argument.option && strcmp(argument.option->name, settings[i].option.name) == 0 &&
            !set(loader, &settings[i], argument.value, err))
            return FAIL_IN(err, "--%s", argument.option->name);
    return true;
}

/* systemd copies a credential to where a dynamic user can read it. */
static void find_credentials(Arena *arena, Config *config)
{
    const char *folder = getenv("CREDENTIALS_DIRECTORY");
    ConfigSecrets secrets = config_secrets(config);
    for (size_t i = 0; folder && i < COUNT_OF(secrets.items); i++) {
        const ConfigSecret *secret = &secrets.items[i];
        const char *path = arena_printf(arena, "%s/%s", folder, secret->credential);
        if (!secret->is_set && file_exists(path))
            *secret->file = path;
    }
}

/* The defaults that follow other settings. */
static void settle_limits(Config *config)
{
    enum {
        CONNECTIONS = 1024,
        VIEWER_CONNECTIONS = 16384,
        TIME_BESIDE_THE_GRID = 15,
        DEADLINE = 25
    };
    if (!config->max_viewer_connections)
        config->max_viewer_connections =
            config->max_connections ? config->max_connections : VIEWER_CONNECTIONS;
    if (!config->max_connections)
        config->max_connections = CONNECTIONS;
    if (!config->deadline)
        config->deadline = MAX(DEADLINE, config->grid_timeout + TIME_BESIDE_THE_GRID);
}

/* systemd names the first home, and the XDG specification the rest. */
static void find_state_dir(Arena *arena, Config *config)
{
    config->has_default_state_dir = !config->state_dir && !getenv("STATE_DIRECTORY");
    static const char *const homes[][2] = {
        {"STATE_DIRECTORY", ""}, {"XDG_STATE_HOME", "/kiln"}, {"HOME", "/.local/state/kiln"}};
    for (size_t i = 0; !config->state_dir && i < COUNT_OF(homes); i++) {
        const char *home = getenv(homes[i][0]);
        if (home && *home)
            config->state_dir = arena_printf(arena, "%s%s", home, homes[i][1]);
    }
}

static bool load(Loader *loader, const char *file, const Arguments *arguments, Error *err)
{
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(settings); i++)
        if (settings[i].initial)
            ok = set(loader, &settings[i], settings[i].initial, err);
    memset(loader->seen, 0, sizeof loader->seen);
    if (ok && file)
        ok = read_file(loader, file, err);
    memset(loader->seen, 0, sizeof loader->seen);
    for (size_t i = 0; ok && i < COUNT_OF(settings); i++)
        ok = read_variable(loader, &settings[i], err);
    memset(loader->seen, 0, sizeof loader->seen);
    for (size_t i = 0; ok && i < arguments->count; i++)
        ok = read_flag(loader, arguments->items[i], err);
    return ok;
}

bool config_load(Arena *arena, const char *file, const Arguments *arguments, Config *config,
                 Error *err)
{
    *config = (Config){0};
    Loader loader = {.arena = arena, .config = config};
    if (!load(&loader, file, arguments, err)) {
        err->code = ERROR_USAGE;
        return false;
    }
    find_credentials(arena, config);
    find_state_dir(arena, config);
    settle_limits(config);
    return true;
}

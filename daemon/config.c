#include "daemon/config.h"

#include <ctype.h>
#include <ini.h>
#include <limits.h>
#include <string.h>
#include <strings.h>

#include "bake/image/image.h"
#include "core/avatar/outfit.h"
#include "core/base/file.h"
#include "core/format/number.h"
#include "core/format/text.h"

/* In a variable, the items of a list are separated by colons, and URLs by spaces. */
typedef enum {
    TYPE_TEXT,
    TYPE_LIST,
    TYPE_URLS,
    TYPE_SWITCH,
    TYPE_STORE_BAKES,
    TYPE_NUMBER,
    TYPE_QUALITY,
    TYPE_SIZE
} Type;

/* The flag --max-body is the key max_body and the variable KILN_MAX_BODY. */
typedef struct {
    Option option;
    const char *section;
    size_t offset;
    Type type;
    const char *initial;
    int least, most;
} Setting;

#define AT(member) offsetof(Config, member)
enum { DAY = 24 * 60 * 60 };

/* clang-format off */
static const Setting settings[] = {
    {{"listen", "HOST:PORT", "the API's address"},
     "server", AT(listen), TYPE_TEXT, "127.0.0.1:8730"},
    {{"public-listen", "HOST:PORT", "a second address, with only what viewers need"},
     "server", AT(public_listen), TYPE_TEXT},
    {{"token-file", "FILE", "holds the API's bearer token"},
     "server", AT(token_file), TYPE_TEXT},
    {{"allowed-hosts", "NAME", "a name for the loopback API besides localhost; repeatable"},
     "server", AT(allowed_hosts), TYPE_LIST},
    {{"drain-timeout", "SECONDS", "how long requests may take to end after SIGTERM"},
     "server", AT(drain_timeout), TYPE_NUMBER, "30", 0, DAY},
    {{"log-requests", "yes|no", "log a line for each request"},
     "server", AT(log_requests), TYPE_SWITCH, "yes"},
    {{"public-portraits", "yes|no", "let the public listener serve agents' portraits"},
     "server", AT(public_portraits), TYPE_SWITCH, "no"},

    {{"character", "DIR", "the character folder to use"},
     "bake", AT(character), TYPE_TEXT},
    {{"assets", "DIR", "a folder of assets named by id; repeatable"},
     "bake", AT(assets), TYPE_LIST},
    {{"workers", "N", "baking threads; 0 is one for each CPU"},
     "bake", AT(workers), TYPE_NUMBER, "0", 0, 1024},
    {{"quality", "DB|lossless", "that every channel of a bake reaches, 30 to 55"},
     "bake", AT(encoder), TYPE_QUALITY, "45"},
    {{"texture-cache", "SIZE", "memory for decoded textures"},
     "bake", AT(texture_cache), TYPE_SIZE, "512M"},
    {{"asset-cache", "SIZE", "memory for assets as they are stored"},
     "bake", AT(asset_cache), TYPE_SIZE, "128M"},
    {{"bake-cache", "SIZE", "memory for finished bakes"},
     "bake", AT(bake_cache), TYPE_SIZE, "128M"},

    {{"grid-url", "URL", "Robust's private port"},
     "grid", AT(grid_url), TYPE_TEXT},
    {{"asset-url", "URL", "the asset service, if it is elsewhere"},
     "grid", AT(asset_url), TYPE_TEXT},
    {{"inventory-url", "URL", "likewise the inventory service"},
     "grid", AT(inventory_url), TYPE_TEXT},
    {{"avatar-url", "URL", "likewise the avatar service"},
     "grid", AT(avatar_url), TYPE_TEXT},
    {{"xbakes-url", "URL", "likewise XBakes"},
     "grid", AT(xbakes_url), TYPE_TEXT},
    {{"redirect-urls", "URL", "another server that the grid may redirect to; repeatable"},
     "grid", AT(redirect_urls), TYPE_URLS},
    {{"grid-user", "NAME", "for Basic authentication"},
     "grid", AT(grid_user), TYPE_TEXT},
    {{"grid-password", "TEXT", "its password; other users can see flags, so prefer the file"},
     "grid", AT(grid_password), TYPE_TEXT},
    {{"grid-password-file", "FILE", "holds its password"},
     "grid", AT(grid_password_file), TYPE_TEXT},
    {{"grid-connections", "N", "requests to the grid at once"},
     "grid", AT(grid_connections), TYPE_NUMBER, "16", 1, 256},
    {{"grid-timeout", "SECONDS", "for each request to the grid"},
     "grid", AT(grid_timeout), TYPE_NUMBER, "10", 1, 3600},
    {{"grid-retries", "N", "after a failure that may pass"},
     "grid", AT(grid_retries), TYPE_NUMBER, "2", 0, 8},
    {{"max-asset", "SIZE", "of anything that the grid sends"},
     "grid", AT(max_asset), TYPE_SIZE, "16M"},
    {{"library", "FILE", "the Libraries.xml of a grid with its own Library; repeatable"},
     "grid", AT(library), TYPE_LIST},
    {{"store-bakes", "yes|agents|no", "store all bakes, or agents' only, in the asset service"},
     "grid", AT(store_bakes), TYPE_STORE_BAKES, "no"},
    {{"publish-xbakes", "yes|no", "publish agents' bakes to XBakes"},
     "grid", AT(publish_xbakes), TYPE_SWITCH, "no"},
    {{"refuse-probes", "yes|no", "have Firestorm bake for itself in regions without Kiln"},
     "grid", AT(refuse_probes), TYPE_SWITCH, "no"},

    {{"database", "CONNINFO", "a PostgreSQL connection string, in place of SQLite"},
     "store", AT(database), TYPE_TEXT},
    {{"database-password-file", "FILE", "holds the database's password"},
     "store", AT(database_password_file), TYPE_TEXT},
    {{"state-dir", "DIR", "where the SQLite store is kept"},
     "store", AT(state_dir), TYPE_TEXT},
    {{"store-budget", "SIZE", "past this, bakes that nobody wears are evicted"},
     "store", AT(store_budget), TYPE_SIZE, "10G"},
    {{"grace-period", "SECONDS", "how long a bake's URL is sure to work once it is given out"},
     "store", AT(grace_period), TYPE_NUMBER, "300", 0, DAY},

    {{"max-body", "SIZE", "of a request"},
     "limits", AT(max_body), TYPE_SIZE, "32M"},
    {{"max-memory", "SIZE", "for all requests in flight"},
     "limits", AT(max_memory), TYPE_SIZE, "512M"},
    {{"max-image-side", "PIXELS", "of a texture"},
     "limits", AT(max_image_side), TYPE_NUMBER, "4096", 1, IMAGE_SIDE_LIMIT},
    {{"max-layers", "N", "garments in an outfit"},
     "limits", AT(max_layers), TYPE_NUMBER, "60", 0, OUTFIT_GARMENT_LIMIT},
    {{"max-connections", "N", "open connections to the API; 1024 unless set"},
     "limits", AT(max_connections), TYPE_NUMBER, NULL, 1, 65536},
    {{"max-viewer-connections", "N", "open connections to the public listener"},
     "limits", AT(max_viewer_connections), TYPE_NUMBER, NULL, 1, 1 << 20},
    {{"max-queue", "N", "requests that may wait for a worker"},
     "limits", AT(max_queue), TYPE_NUMBER, "64", 0, 65536},
    {{"idle-timeout", "SECONDS", "between requests on a connection"},
     "limits", AT(idle_timeout), TYPE_NUMBER, "30", 1, DAY},
    {{"request-timeout", "SECONDS", "to send a request, and again to read its reply"},
     "limits", AT(request_timeout), TYPE_NUMBER, "60", 1, DAY},
    {{"deadline", "SECONDS", "how long a request may wait for workers, the store and the grid"},
     "limits", AT(deadline), TYPE_NUMBER, NULL, 1, DAY},
};
/* clang-format on */

typedef struct {
    Arena *arena;
    Config *config;
    bool seen[COUNT_OF(settings)]; /* in the current layer: a list replaces the layer below */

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
        *(const char **)member = *text ? arena_string(loader->arena, text) : NULL;
        return true;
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
    return setting->type == TYPE_LIST ? ":" : setting->type == TYPE_URLS ? " " : "";
}

static char *key_of(Arena *arena, const Setting *setting)
{
    char *key = arena_string(arena, setting->option.name);
    for (char *dash = key; (dash = strchr(dash, '-'));)
        *dash = '_';
    return key;
}

/* inih ends a value at a semicolon that follows a space. In a path or a password, one that has no
 * space after it is as likely to belong to the value as to start a comment. */
static bool may_be_cut(const Setting *setting, const char *line)
{
    if (setting->type != TYPE_TEXT && setting->type != TYPE_LIST && setting->type != TYPE_URLS)
        return false;
    for (const char *mark = strchr(line + 1, ';'); mark; mark = strchr(mark + 1, ';'))
        if (isspace((uint8_t)mark[-1]))
            return mark[1] && mark[1] != ';' && !isspace((uint8_t)mark[1]);
    return false;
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
        if (may_be_cut(setting, loader->line_text))
            return FAIL(err, ERROR_USAGE,
                        "%s: put a space after the \";\" if it starts a comment; if it belongs "
                        "to the value, set the value in the environment",
                        key);
        if (!set(loader, setting, value, err))
            return FAIL_IN(err, "%s", key);
        return true;
    }
    return FAIL(err, ERROR_USAGE, "unknown key \"%.40s\" in [%.40s]", key, section);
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
        if (argument.option == &settings[i].option &&
            !set(loader, &settings[i], argument.value, err))
            return FAIL_IN(err, "--%s", argument.option->name);
    return true;
}

/* systemd copies a credential to where a dynamic user can read it. */
static void find_credential(Arena *arena, const char *name, const char **setting)
{
    const char *folder = getenv("CREDENTIALS_DIRECTORY");
    if (!folder || *setting)
        return;
    const char *path = arena_printf(arena, "%s/%s", folder, name);
    if (file_exists(path))
        *setting = path;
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
static void find_default_paths(Arena *arena, Config *config)
{
    find_credential(arena, "token", &config->token_file);
    find_credential(arena, "database-password", &config->database_password_file);
    if (!config->grid_password)
        find_credential(arena, "grid-password", &config->grid_password_file);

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
    find_default_paths(arena, config);
    settle_limits(config);
    if (!config->listen || !(config->state_dir || config->database))
        return FAIL(err, ERROR_USAGE, "%s is not set", config->listen ? "state_dir" : "listen");
    return true;
}

/* kiln audit: reads its options, sets the audit up, and writes the report. */
#include "tools/audit/audit.h"
#include "settings/config_reader.h"
#include "tools/audit/audit_run.h"

#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "bake/asset/folder.h"
#include "core/base/file.h"
#include "core/character/locate.h"
#include "grid/diagnosis.h"
#include "grid/library.h"
#include "tools/audit/reports.h"
#include "tools/audit/roster.h"
#include "tools/kiln/command.h"

enum { EXIT_FINDINGS = 3 };
enum { USUAL_CONNECTIONS = 4, MOST_CONNECTIONS = 64, USUAL_RATE = 400, MOST_RATE = 1000000 };
#define TEXTURE_CACHE_BYTES (96 * MIB)

static const Option option_output = {
    "output", "FILE",
    "Write the report into this file, and print the short summary too. Its ending chooses the "
    "format.",
    'o'};
static const Option option_format = {
    "format", "text|json|csv|html",
    "Write the report in this format. The default is text, which is the short summary.", 0};
static const Option option_residents = {
    "residents", "FILE",
    "Audit only the residents in this file, with a name or an id on each line.", 0};
static const Option option_no_portraits = {
    "no-portraits", NULL, "Leave the portraits out of the HTML page, which is much faster.", 0};
static const Option option_connections = {
    "connections", "N", "Send the grid up to this many requests at once. The default is 4.", 0};
static const Option option_rate = {
    "rate", "N", "Send the grid up to this many requests a second. The default is 400.", 0};

/* These have the names of kilnd's settings, and take their place. */
static const Option option_grid_user = {
    "grid-user", "NAME", "Log in to the grid's services under this name, if they ask for one.", 0};
static const Option option_grid_password_file = {
    "grid-password-file", "FILE", "Log in to the grid with the password in this file.", 0};
static const Option option_library = {
    "library", "FILE",
    "Read the wearables that the grid has added to its Library from this Libraries.xml. Links to "
    "them would seem broken otherwise. It can be repeated.",
    0};

typedef enum { FORMAT_TEXT, FORMAT_JSON, FORMAT_CSV, FORMAT_HTML } Format;

typedef struct {
    const char *path; /* NULL for standard output */
    int format;
    int connections;
    float rate;
    RosterNames names;
    Config config;
} Order;

static bool choose_format(const Invocation *invocation, Order *order, Error *err)
{
    static const char *const names[] = {"text", "json", "csv", "html", NULL};
    static const char *const endings[] = {".txt", ".json", ".csv", ".html"};
    if (!order->path || command_has(invocation, &option_format))
        return command_choice(invocation, &option_format, names, &order->format, err);
    for (order->format = 0; order->format <= FORMAT_HTML; order->format++)
        if (file_has_suffix(order->path, endings[order->format]))
            return true;
    return FAIL(err, ERROR_USAGE,
                "%s ends in none of .txt, .json, .csv and .html, so give --format", order->path);
}

/* An audit can take long, and must not find out at its end that it has nowhere to go. */
static bool check_destination(Arena *arena, const char *path, Error *err)
{
    const char *folder = arena_printf(arena, "%.*s.", (int)(file_base_name(path) - path), path);
    if (file_is_folder(path))
        return FAIL(err, ERROR_USAGE, "%s is a folder", path);
    if (access(file_exists(path) ? path : folder, W_OK) == 0)
        return true;
    error_from_errno(err, path);
    return command_blame(&option_output, err);
}

static bool read_settings(const Invocation *invocation, Config *config, Error *err)
{
    Arena *arena = invocation->arena;
    const char *place = invocation->operands[0];
    bool is_url = strstr(place, "://") != NULL;
    if (!is_url && !file_exists(place))
        return FAIL(err, ERROR_USAGE,
                    "\"%.200s\" is neither a URL, such as http://127.0.0.1:8003, nor a file",
                    place);
    if (!config_load(arena, is_url ? NULL : place, &invocation->arguments, config, err))
        return false;
    for (size_t i = 0; i < config->warnings.count; i++)
        command_say_warning(config->warnings.items[i]);
    if (is_url)
        config->grid_url = place;
    if (!config->grid_url && !config->inventory_url)
        return FAIL(err, ERROR_USAGE, "%s names no grid: set grid_url in [grid]", place);
    return true;
}

static bool read_order(const Invocation *invocation, Order *order, Error *err)
{
    Arena *arena = invocation->arena;
    *order = (Order){command_value(invocation, &option_output), .connections = USUAL_CONNECTIONS,
                     .rate = USUAL_RATE};
    if (!choose_format(invocation, order, err))
        return false;
    if (order->path && !check_destination(arena, order->path, err))
        return false;
    if (!command_int(invocation, &option_connections, 1, MOST_CONNECTIONS, &order->connections,
                     err))
        return false;
    if (!command_float(invocation, &option_rate, 1, MOST_RATE, &order->rate, err))
        return false;
    for (size_t i = 1; i < invocation->operand_count; i++)
        *ARENA_APPEND(arena, order->names.items, order->names.count) = invocation->operands[i];
    const char *list = command_value(invocation, &option_residents);
    if (list && !roster_read_file(arena, list, &order->names, err))
        return false;
    return read_settings(invocation, &order->config, err);
}

/* All that needs no grid. */
static bool load_local_files(Audit *audit, Arena *arena, const Config *config, bool draws,
                             Error *err)
{
    audit->character = character_load(arena, locate_character(arena, config->character), NULL, err);
    if (!audit->character)
        return false;
    if (draws) {
        command_warn(&audit->character->warnings);
        audit->body = base_body_load(arena, audit->character, err);
        if (!audit->body)
            return false;
    }
    FolderReading reading = {cache_new(arena, 0)};
    for (size_t i = 0; i < config->assets.count; i++)
        if (!folder_or_archive_add_to(&audit->own_assets, arena, config->assets.items[i], reading,
                                      err))
            return false;
    audit->baker = baker_new(arena, (BakerSettings){.workers = (size_t)config->workers,
                                                    .queue_length = MOST_CONNECTIONS,
                                                    .cache_bytes = TEXTURE_CACHE_BYTES,
                                                    .side_limit = config->max_image_side,
                                                    .encoder = config->encoder});
    return library_load(arena, config->library.items, config->library.count, &audit->library, err);
}

static bool reach_grid(Audit *audit, Arena *arena, const Order *order, Error *err)
{
    audit->grid =
        grid_new(arena, &order->config, (GridSettings){order->connections, order->rate}, err);
    if (!audit->grid)
        return false;
    if (!diagnosis_check_reading(audit->grid, arena, err))
        return false;
    audit->ledger = asset_ledger_new(arena, audit->grid, audit->body != NULL, err);
    if (!audit->ledger)
        return false;
    assets_add_all(&audit->assets, arena, &audit->own_assets);
    assets_add(&audit->assets, arena, asset_ledger_source(audit->ledger));

    Accounts accounts;
    if (!roster_find(audit->grid, arena, order->names, &accounts, err))
        return false;
    audit->count = accounts.count;
    audit->residents = arena_alloc(arena, accounts.count, sizeof *audit->residents);
    for (size_t i = 0; i < accounts.count; i++)
        audit->residents[i].account = accounts.items[i];
    return true;
}

/* `path` is NULL for standard output. */
static bool write_report(const Summary *summary, Format format, const char *path, Error *err)
{
    static void (*const writers[])(Buffer *, const Summary *) = {report_text, report_json,
                                                                 report_csv, report_page};
    Buffer report = {0};
    writers[format](&report, summary);
    return path ? command_write(path, &report, err) : command_write_out(&report, err);
}

static bool run_audit(const Invocation *invocation, Error *err)
{
    Arena *arena = invocation->arena;
    Order *order = ARENA_NEW(arena, Order);
    if (!read_order(invocation, order, err))
        return false;
    Audit audit = {0};
    bool draws = order->format == FORMAT_HTML && !command_has(invocation, &option_no_portraits);
    if (!load_local_files(&audit, arena, &order->config, draws, err))
        return false;
    if (!reach_grid(&audit, arena, order, err))
        return false;
    if (!audit_run(&audit, arena, order->connections, err))
        return false;

    Summary summary = summary_of(arena, &audit);
    if (!write_report(&summary, (Format)order->format, order->path, err))
        return false;
    if (order->path && !write_report(&summary, FORMAT_TEXT, NULL, err))
        return false;
    if (!summary_is_complete(&summary))
        return FAIL(err, ERROR_GRID,
                    "the report is not complete, since not every resident was read");
    if (summary.counts[STANDING_FAULTY] > 0)
        *invocation->status = EXIT_FINDINGS;
    return true;
}

const Command command_audit = {
    "audit",
    "URL|SETTINGS [RESIDENT...]",
    1,
    ANY_NUMBER,
    "Find out who on a grid looks wrong, and why",
    (const Option *const[]){&option_output, &option_format, &option_residents, &option_no_portraits,
                            &option_connections, &option_rate, &option_character, &option_library,
                            &option_grid_user, &option_grid_password_file, NULL},
    run_audit,
    "Give the URL of Robust's private port or of a standalone's ServicePort, or\n"
    "kilnd's settings file. A resident is a name in quotes or an id, and with none,\n"
    "every account is audited. Nothing is written to the grid. Ctrl-C gives the\n"
    "report so far.\n\n"
    "The exit status is 0 if all is well, 3 if there are findings, 1 if the grid\n"
    "could not be read in full, and 2 for bad usage.\n",
};

/* kiln load: its options, its report and its thresholds. The harness itself is in tools/load/. */
#include <limits.h>
#include <math.h>
#include <string.h>
#include <sys/random.h>

#include "core/format/json.h"
#include "core/format/text.h"
#include "grid/libcurl.h"
#include "tools/kiln/inputs.h"
#include "tools/load/report.h"

enum { DAY = 24 * 60 * 60, DEFAULT_SECONDS = 10, MOST_CONNECTIONS = 4096, MOST_AGENTS = 100000 };

static const Option option_scenario = {
    "scenario", "NAME",
    "Choose what each action is: login dresses a new agent, change gives an agent another shirt "
    "colour, fetch gets a bake as a viewer does, and mix does all three. The default is mix.",
    0};
static const Option option_concurrency = {
    "concurrency", "N", "Use this many connections. The default is 8, or 256 with --rate.", 'c'};
static const Option option_rate = {
    "rate", "N",
    "Start this many actions a second, and count each one's time from when it was due. By default "
    "each connection starts an action when its last has ended.",
    0};
static const Option option_duration = {
    "duration", "SECONDS",
    "Stop after this many seconds. The default is 10, unless --count is given.", 'd'};
static const Option option_count = {
    "count", "N", "Stop after this many actions. By default only the duration ends the run.", 'n'};
static const Option option_seed = {
    "seed", "N",
    "Make the agents, outfits and textures from this number. By default each run takes a fresh one "
    "and prints it, and --write takes 1. A seed that a server has seen measures its caches.",
    0};
static const Option option_agents = {
    "agents", "N",
    "Log this many agents in beforehand, to change clothes and be fetched. The default is 16.", 0};
static const Option option_archetypes = {
    "archetypes", NULL, "Take the bodies from the server's archetypes, and do not generate them.",
    0};
static const Option option_wearables = {"wearables", "DIR",
                                        "Take real wearables from this folder, for the types that "
                                        "it has. The server must have their textures.",
                                        0};
static const Option option_new_textures = {
    "new-textures", "PERCENT",
    "Make this percentage of each outfit's generated textures its own, so that the server has to "
    "decode them. The others are shared by all. The default is 10.",
    0};
static const Option option_load_resolution = {
    "resolution", "auto|N",
    "Ask for bakes of this many pixels a side, a power of two from 64 to 2048, and make the "
    "generated textures as large, but at most 1024. With auto, the default, those textures have "
    "512 pixels, and the bakes follow the largest texture.",
    0};
static const Option option_token = {"token-file", "FILE",
                                    "Send the bearer token that this file holds.", 0};
static const Option option_timeout = {"timeout", "SECONDS",
                                      "Give each request this many seconds. The default is 30.", 0};
static const Option option_json = {"json", NULL, "Print the report as JSON.", 0};
static const Option option_max_errors = {
    "max-errors", "PERCENT",
    "Exit with status 1 if more than this percentage of the actions fail. The default is 100.", 0};
static const Option option_max_missing = {"max-missing", "PERCENT",
                                          "Exit with status 1 if the server lacks more than this "
                                          "percentage of the textures. The default is 100.",
                                          0};
static const Option option_max_p99 = {
    "max-p99", "MS",
    "Exit with status 1 if more than 1% of the actions take longer than this many milliseconds. By "
    "default any time passes.",
    0};
static const Option option_min_rate = {
    "min-rate", "N",
    "Exit with status 1 if fewer than this many actions a second succeed. The default is 0.", 0};
static const Option option_write = {
    "write", "DIR",
    "Write --count outfits to files in this folder, and send none. The server is still asked for "
    "its character, so that they fit it.",
    0};

typedef struct {
    Target target;
    Wardrobe wardrobe;
    Drive drive;
    float max_errors, max_missing, max_p99, min_rate;
} Order;

static bool read_drive(const Invocation *call, Drive *drive, Error *err)
{
    if (!command_choice(call, &option_scenario, driver_scenario_names, &drive->scenario, err))
        return false;
    if (!command_int(call, &option_concurrency, 1, MOST_CONNECTIONS, &drive->concurrency, err))
        return false;
    if (!command_float(call, &option_rate, 0.01F, 1e6F, &drive->rate, err))
        return false;
    if (!command_float(call, &option_duration, 0.01F, DAY, &drive->seconds, err))
        return false;
    if (!command_int(call, &option_count, 1, INT_MAX, &drive->count, err))
        return false;
    return command_int(call, &option_agents, 1, MOST_AGENTS, &drive->agents, err);
}

static bool read_thresholds(const Invocation *call, Order *order, Error *err)
{
    if (!command_float(call, &option_max_errors, 0, 100, &order->max_errors, err))
        return false;
    if (!command_float(call, &option_max_missing, 0, 100, &order->max_missing, err))
        return false;
    if (!command_float(call, &option_max_p99, 0, 1e9F, &order->max_p99, err))
        return false;
    return command_float(call, &option_min_rate, 0, 1e9F, &order->min_rate, err);
}

static bool read_seed(const Invocation *call, uint32_t *seed, Error *err)
{
    int chosen = 1;
    if (!command_has(call, &option_write) && getrandom(&chosen, sizeof chosen, 0) < 0)
        return FAIL_ERRNO(err, "no fresh seed could be had");
    chosen &= INT_MAX;
    if (!command_int(call, &option_seed, 0, INT_MAX, &chosen, err))
        return false;
    *seed = (uint32_t)chosen;
    return true;
}

static bool read_options(const Invocation *call, Order *order, Error *err)
{
    bool counted = command_has(call, &option_count);
    char *url = arena_string(call->arena, call->operands[0]);
    for (size_t length = strlen(url); length > 0 && url[length - 1] == '/';)
        url[--length] = '\0';
    *order = (Order){
        .target = {.url = url, .timeout = 30},
        .wardrobe = {.resolution = command_value(call, &option_load_resolution),
                     .new_textures = 10,
                     .sends_all = command_has(call, &option_write)},
        .drive = {&order->target, &order->wardrobe, SCENARIO_MIX,
                  command_has(call, &option_rate) ? 256 : 8,
                  .seconds = counted ? DAY : DEFAULT_SECONDS, .count = INT_MAX, .agents = 16},
        .max_errors = 100,
        .max_missing = 100,
        .max_p99 = INFINITY,
    };
    if (!read_drive(call, &order->drive, err))
        return false;
    if (!read_thresholds(call, order, err))
        return false;
    if (!read_seed(call, &order->wardrobe.seed, err))
        return false;
    if (!command_float(call, &option_new_textures, 0, 100, &order->wardrobe.new_textures, err))
        return false;
    if (!command_int(call, &option_timeout, 1, DAY, &order->target.timeout, err))
        return false;
    const char *token_file = command_value(call, &option_token);
    if (token_file)
        order->target.token = text_read_line(call->arena, token_file, err);
    if (err->code)
        return false;
    if (!counted && command_has(call, &option_write))
        return FAIL(err, ERROR_USAGE, "--write needs --count");
    return true;
}

/* The textures are as large as the bakes, up to the largest that residents usually wear. */
static bool weave_textures(const Invocation *call, Wardrobe *wardrobe, Error *err)
{
    enum { USUAL_SIDE = 512, LARGEST_SIDE = 1024 };
    Request *request = request_new(call->arena);
    if (wardrobe->resolution && !request_set_resolution(request, wardrobe->resolution, err))
        return command_blame(&option_load_resolution, err);
    int side = request->resolution == RESOLUTION_AUTO ? USUAL_SIDE
                                                      : MIN(request->resolution, LARGEST_SIDE);
    return outfit_textures_make(call->arena, wardrobe->seed, side, &wardrobe->textures, err);
}

static bool stock_wardrobe(const Invocation *call, Order *order, Error *err)
{
    Wardrobe *wardrobe = &order->wardrobe;
    const char *folder = command_value(call, &option_wearables);
    if (folder && !wardrobe_add_folder(wardrobe, call->arena, folder, err))
        return false;
    Client *client = client_new(call->arena, &order->target);
    const json_t *character = client_get_json(client, call->arena, "/v1/character", err);
    if (!character)
        return false;
    wardrobe->sliders = json_object_get(character, "sliders");
    if (!command_has(call, &option_archetypes))
        return true;
    wardrobe->archetypes =
        json_object_get(client_get_json(client, call->arena, "/v1/archetypes", err), "archetypes");
    if (err->code)
        return false;
    if (json_array_size(wardrobe->archetypes) <= 0)
        return FAIL(err, ERROR_INVALID, "the server's character has no archetypes");
    return true;
}

static bool report(const Invocation *call, const Drive *drive, const DriveResult *result,
                   Error *err)
{
    if (command_has(call, &option_json))
        return command_print(report_as_json(drive, result), err);
    report_print(stdout, drive, result);
    if (fflush(stdout) != 0)
        return FAIL_ERRNO(err, "standard output");
    return true;
}

static bool judge(const Order *order, const DriveResult *result, Error *err)
{
    const Tally *all = &result->all;
    double errors = 100.0 * (double)all->failed / (double)MAX(all->succeeded + all->failed, 1);
    double p99 = tally_milliseconds(all, 99);
    double rate = (double)all->succeeded / result->seconds;
    double missing = report_missing_percent(result);
    if (missing > 0)
        command_say("warning: the server lacked %.2f%% of the textures and so did too little work; "
                    "give kilnd their folder with --assets",
                    missing);
    if (json_object_get(all->errors, "lost") || json_object_get(all->errors, "wrong_answer"))
        return FAIL(err, ERROR_INVALID,
                    "the server gave wrong answers, or lost what it acknowledged");
    if (result->was_interrupted)
        return FAIL(err, ERROR_INVALID, "the run was interrupted, so it is not judged");
    if (all->succeeded == 0)
        return FAIL(err, ERROR_INVALID, "no action succeeded");
    if (errors > order->max_errors)
        return FAIL(err, ERROR_INVALID, "%.2f%% of actions failed, above --max-errors", errors);
    if (missing > order->max_missing)
        return FAIL(err, ERROR_INVALID, "%.2f%% of the textures were missing, above --max-missing",
                    missing);
    if (p99 > order->max_p99)
        return FAIL(err, ERROR_INVALID, "the 99th percentile is %.2f ms, above --max-p99", p99);
    if (rate < order->min_rate)
        return FAIL(err, ERROR_INVALID, "%.2f actions a second is below --min-rate", rate);
    return true;
}

static bool run(const Invocation *call, Error *err)
{
    Order *order = ARENA_NEW(call->arena, Order);
    if (!read_options(call, order, err))
        return false;
    if (!libcurl_load(err))
        return false;
    if (!stock_wardrobe(call, order, err))
        return false;
    if (!weave_textures(call, &order->wardrobe, err))
        return false;
    const char *folder = command_value(call, &option_write);
    if (folder) {
        for (int n = 0; n < order->drive.count; n++)
            if (!wardrobe_save(&order->wardrobe, folder, (uint32_t)n, err))
                return false;
        return true;
    }
    const DriveResult *result = driver_run(call->arena, &order->drive, err);
    if (!result)
        return false;
    if (!report(call, &order->drive, result, err))
        return false;
    return judge(order, result, err);
}

const Command command_load = {
    "load",
    "URL",
    1,
    1,
    "Drive a kilnd with many distinct avatars, and measure it",
    (const Option *const[]){&option_scenario,
                            &option_concurrency,
                            &option_rate,
                            &option_duration,
                            &option_count,
                            &option_seed,
                            &option_agents,
                            &option_archetypes,
                            &option_wearables,
                            &option_new_textures,
                            &option_load_resolution,
                            &option_token,
                            &option_timeout,
                            &option_json,
                            &option_max_errors,
                            &option_max_missing,
                            &option_max_p99,
                            &option_min_rate,
                            &option_write,
                            NULL},
    run,
};

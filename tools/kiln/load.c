/* kiln load: its options, its report and its thresholds. The harness itself is in tools/load/. */
#include <limits.h>
#include <math.h>
#include <string.h>

#include "core/format/json.h"
#include "core/format/text.h"
#include "tools/kiln/inputs.h"
#include "tools/libcurl.h"
#include "tools/load/driver.h"

enum { DAY = 24 * 60 * 60, DEFAULT_SECONDS = 10, MOST_CONNECTIONS = 4096, MOST_AGENTS = 100000 };

static const Option option_scenario = {"scenario", "NAME",
                                       "login, change, fetch, or by default mix", 0};
static const Option option_concurrency = {"concurrency", "N", "connections; 8, or 256 with --rate",
                                          'c'};
static const Option option_rate = {"rate", "N", "start this many actions a second", 0};
static const Option option_duration = {"duration", "SECONDS",
                                       "stop after this long; 10 unless --count is given", 'd'};
static const Option option_count = {"count", "N", "stop after this many actions", 'n'};
static const Option option_seed = {"seed", "N", "decides the outfits and agents; 1", 0};
static const Option option_agents = {"agents", "N",
                                     "agents that change clothes and are fetched; 16", 0};
static const Option option_archetypes = {"archetypes", NULL,
                                         "take bodies from the server's archetypes", 0};
static const Option option_wearables = {"wearables", "DIR", "take wearables from this folder", 0};
static const Option option_token = {"token-file", "FILE", "holds the API's bearer token", 0};
static const Option option_timeout = {"timeout", "SECONDS", "for each request; 30", 0};
static const Option option_json = {"json", NULL, "report as JSON", 0};
static const Option option_max_errors = {"max-errors", "PERCENT", "fail if more actions fail", 0};
static const Option option_max_p99 = {"max-p99", "MS", "fail if the 99th percentile is slower", 0};
static const Option option_min_rate = {"min-rate", "N", "fail if fewer actions a second succeed",
                                       0};
static const Option option_write = {"write", "DIR", "only write --count outfits to files", 0};

typedef struct {
    Target target;
    Wardrobe wardrobe;
    Drive drive;
    float max_errors, max_p99, min_rate;
} Order;

static bool read_options(const Invocation *call, Order *order, Error *err)
{
    Drive *drive = &order->drive;
    bool counted = command_has(call, &option_count);
    int seed = 1;
    char *url = arena_string(call->arena, call->operands[0]);
    for (size_t length = strlen(url); length > 0 && url[length - 1] == '/';)
        url[--length] = '\0';
    *order = (Order){
        .target = {.url = url, .timeout = 30},
        .wardrobe = {.resolution = command_value(call, &option_resolution)},
        .drive = {&order->target, &order->wardrobe, SCENARIO_MIX,
                  command_has(call, &option_rate) ? 256 : 8,
                  .seconds = counted ? DAY : DEFAULT_SECONDS, .count = INT_MAX, .agents = 16},
        .max_errors = 100,
        .max_p99 = INFINITY,
    };
    const char *token_file = command_value(call, &option_token);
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
    if (!command_int(call, &option_seed, 0, INT_MAX, &seed, err))
        return false;
    if (!command_int(call, &option_agents, 1, MOST_AGENTS, &drive->agents, err))
        return false;
    if (!command_int(call, &option_timeout, 1, DAY, &order->target.timeout, err))
        return false;
    if (!command_float(call, &option_max_errors, 0, 100, &order->max_errors, err))
        return false;
    if (!command_float(call, &option_max_p99, 0, 1e9F, &order->max_p99, err))
        return false;
    if (!command_float(call, &option_min_rate, 0, 1e9F, &order->min_rate, err))
        return false;
    order->wardrobe.seed = (uint32_t)seed;
    if (token_file)
        order->target.token = text_read_line(call->arena, token_file, err);
    if (err->code)
        return false;
    if (!counted && command_has(call, &option_write))
        return FAIL(err, ERROR_USAGE, "--write needs --count");
    return true;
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
    json_t *rows = json_give(call->arena, json_object());
    for (int kind = 0; drive->scenario == SCENARIO_MIX && kind < SCENARIO_MIX; kind++)
        json_object_set_new(rows, driver_scenario_names[kind],
                            tally_report(&result->by_kind[kind], result->seconds));
    json_object_set_new(rows, "all", tally_report(&result->all, result->seconds));
    const char *scenario = driver_scenario_names[drive->scenario];
    if (command_has(call, &option_json))
        return command_print(json_pack("{ss sf sI sO}", "scenario", scenario, "seconds",
                                       round(result->seconds * 1000) / 1000, "audited",
                                       (json_int_t)result->audited, "actions", rows),
                             err);
    printf("%s, %.1f s; %zu logins were still there afterwards\n", scenario, result->seconds,
           result->audited);
    tally_print_table(stdout, rows);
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
    if (json_object_get(all->errors, "lost") || json_object_get(all->errors, "wrong_answer"))
        return FAIL(err, ERROR_INVALID,
                    "the server gave wrong answers, or lost what it acknowledged");
    if (all->succeeded == 0)
        return FAIL(err, ERROR_INVALID, "no action succeeded");
    if (errors > order->max_errors)
        return FAIL(err, ERROR_INVALID, "%.2f%% of actions failed, above --max-errors", errors);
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
    (const Option *const[]){&option_scenario, &option_concurrency, &option_rate, &option_duration,
                            &option_count, &option_seed, &option_agents, &option_archetypes,
                            &option_wearables, &option_resolution, &option_token, &option_timeout,
                            &option_json, &option_max_errors, &option_max_p99, &option_min_rate,
                            &option_write, NULL},
    run,
};

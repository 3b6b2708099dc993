#include "tools/load/report.h"

#include <inttypes.h>
#include <math.h>

#include "core/format/json.h"
#include "core/format/text.h"

static uint64_t textures_worn(const DriveResult *result)
{
    return result->all.work.textures + result->settling.work.textures;
}

static uint64_t textures_missing(const DriveResult *result)
{
    return result->all.work.missing_textures + result->settling.work.missing_textures;
}

static uint64_t textures_new(const DriveResult *result)
{
    return result->all.work.new_textures + result->settling.work.new_textures;
}

double report_missing_percent(const DriveResult *result)
{
    return 100.0 * (double)textures_missing(result) / (double)MAX(textures_worn(result), 1);
}

json_t *report_as_json(const Drive *drive, const DriveResult *result)
{
    json_t *rows = json_object();
    for (int kind = 0; drive->scenario == SCENARIO_MIX && kind < SCENARIO_MIX; kind++)
        json_object_set_new(rows, driver_scenario_names[kind],
                            tally_report(&result->by_kind[kind], result->seconds));
    json_object_set_new(rows, "all", tally_report(&result->all, result->seconds));
    const Work *work = &result->all.work;
    json_t *made = work->silent_replies ? json_null() : json_integer((json_int_t)work->bakes_made);
    json_t *bakes = json_pack("{sI so}", "worn", (json_int_t)work->bakes, "made", made);
    json_t *textures = json_pack("{sI sI sI}", "worn", (json_int_t)textures_worn(result), "new",
                                 (json_int_t)textures_new(result), "missing",
                                 (json_int_t)textures_missing(result));
    return json_pack(
        "{ss sI sf sb sI so so so}", "scenario", driver_scenario_names[drive->scenario], "seed",
        (json_int_t)drive->wardrobe->seed, "seconds", round(result->seconds * 1000) / 1000,
        "interrupted", result->was_interrupted, "audited", (json_int_t)result->audited, "bakes",
        bakes, "textures", textures, "actions", rows);
}

static void print_tally(FILE *out, const char *what, const Tally *tally, double seconds)
{
    fprintf(out, "%s: %" PRIu64 " succeeded, which is %.1f a second, and %" PRIu64 " failed.\n",
            what, tally->succeeded, tally->succeeded ? (double)tally->succeeded / seconds : 0,
            tally->failed);
    if (tally->succeeded > 0)
        fprintf(out,
                "    Half took up to %.1f ms, 90%% up to %.1f ms, 99%% up to %.1f ms, and the "
                "slowest %.1f ms.\n",
                tally_milliseconds(tally, 50), tally_milliseconds(tally, 90),
                tally_milliseconds(tally, 99), tally_milliseconds(tally, 100));
}

static void print_errors(FILE *out, const Tally *all)
{
    const char *kind;
    const json_t *entry;
    EACH_MEMBER (all->errors, kind, entry) {
        Buffer example = {0};
        text_escape(&example, json_get_string(entry, "example"));
        fprintf(out, "%lld failures were of the kind %s. The first was: %s\n",
                (long long)json_get_integer(entry, "count"), kind, buffer_string(&example));
        buffer_free(&example);
    }
}

static void print_work(FILE *out, const DriveResult *result)
{
    const Work *work = &result->all.work;
    if (work->silent_replies > 0)
        fprintf(out,
                "The actions needed %" PRIu64 " bakes. The server did not say how many it made.\n",
                work->bakes);
    else if (work->bakes > 0)
        fprintf(out,
                "The actions needed %" PRIu64 " bakes. The server really made %" PRIu64 "%s.\n",
                work->bakes, work->bakes_made,
                work->bakes_made < work->bakes ? ", and had the rest already" : "");
    fprintf(out,
            "The agents wore %" PRIu64 " textures, with %" PRIu64 " new to the server and %" PRIu64
            " missing there.\n",
            textures_worn(result), textures_new(result), textures_missing(result));
    if (result->by_kind[SCENARIO_LOGIN].succeeded > 0 && !result->was_interrupted)
        fprintf(out, "Read back after the run, %zu logins were still there with their bakes.\n",
                result->audited);
}

void report_print(FILE *out, const Drive *drive, const DriveResult *result)
{
    static const char *const kinds[SCENARIO_MIX] = {
        [SCENARIO_LOGIN] = "Logins of a new agent in a new outfit",
        [SCENARIO_CHANGE] = "Changes of an agent's shirt colour",
        [SCENARIO_FETCH] = "Fetches of a bake in a viewer's ranges",
    };
    unsigned seed = drive->wardrobe->seed;
    fprintf(out, "The scenario \"%s\" ran for %.3f s on %d connection%s%s.\n",
            driver_scenario_names[drive->scenario], result->seconds, drive->concurrency,
            drive->concurrency == 1 ? "" : "s",
            result->was_interrupted ? ", until it was interrupted" : "");
    fprintf(out, "Its seed was %u, so --seed %u gives the same agents and outfits again.\n", seed,
            seed);
    for (int kind = 0; drive->scenario == SCENARIO_MIX && kind < SCENARIO_MIX; kind++)
        print_tally(out, kinds[kind], &result->by_kind[kind], result->seconds);
    print_tally(out, drive->scenario == SCENARIO_MIX ? "All actions" : kinds[drive->scenario],
                &result->all, result->seconds);
    print_errors(out, &result->all);
    print_work(out, result);
}

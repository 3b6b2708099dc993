#include "tools/load/tally.h"

#include <math.h>

#include "core/format/json.h"

#define BUCKET_RATIO 1.01
#define SHORTEST 1e-6

void tally_start(Tally *tally, Arena *arena)
{
    *tally = (Tally){.errors = json_give(arena, json_object())};
}

void tally_add_errors(Tally *tally, Outcome outcome, uint64_t count)
{
    json_t *entry = json_object_get(tally->errors, outcome.failure);
    if (!entry) {
        entry = json_pack("{si so}", "count", 0, "example", json_text(outcome.detail));
        json_object_set_new(tally->errors, outcome.failure, entry);
    }
    json_object_set_new(entry, "count",
                        json_integer(json_get_integer(entry, "count") + (json_int_t)count));
    tally->failed += count;
}

static void add_work(Work *sum, Work more)
{
    sum->bakes += more.bakes;
    sum->bakes_made += more.bakes_made;
    sum->silent_replies += more.silent_replies;
    sum->textures += more.textures;
    sum->new_textures += more.new_textures;
    sum->missing_textures += more.missing_textures;
}

void tally_add(Tally *tally, Outcome outcome, double seconds)
{
    if (outcome.failure) {
        tally_add_errors(tally, outcome, 1);
        return;
    }
    double bucket = ceil(log(fmax(seconds, SHORTEST) / SHORTEST) / log(BUCKET_RATIO));
    tally->buckets[(size_t)fmin(bucket, TALLY_BUCKETS - 1)]++;
    tally->longest = fmax(tally->longest, seconds);
    tally->succeeded++;
    tally->bytes += outcome.bytes;
    add_work(&tally->work, outcome.work);
}

double tally_milliseconds(const Tally *tally, double percentile)
{
    double rank = ceil(percentile / 100 * (double)tally->succeeded);
    size_t bucket = 0;
    for (uint64_t seen = tally->buckets[0]; (double)seen < rank && bucket + 1 < TALLY_BUCKETS;)
        seen += tally->buckets[++bucket];
    return 1000 * fmin(SHORTEST * pow(BUCKET_RATIO, (double)bucket), tally->longest);
}

static double rounded(double value)
{
    return round(value * 100) / 100;
}

json_t *tally_report(const Tally *tally, double seconds)
{
    return json_pack("{sI sI sf sI sf sf sf sf sO}", "succeeded", (json_int_t)tally->succeeded,
                     "failed", (json_int_t)tally->failed, "per_second",
                     rounded((double)tally->succeeded / fmax(seconds, SHORTEST)), "bytes",
                     (json_int_t)tally->bytes, "p50_ms", rounded(tally_milliseconds(tally, 50)),
                     "p90_ms", rounded(tally_milliseconds(tally, 90)), "p99_ms",
                     rounded(tally_milliseconds(tally, 99)), "max_ms",
                     rounded(tally_milliseconds(tally, 100)), "errors", tally->errors);
}

/* Latencies and errors, in constant memory. Not thread-safe. */
#pragma once

#include "tools/load/actions.h"

/* Buckets are 1% apart, from a microsecond to over an hour. */
enum { TALLY_BUCKETS = 2304 };

typedef struct {
    uint64_t succeeded, failed, bytes;
    uint64_t buckets[TALLY_BUCKETS]; /* of what succeeded */
    double longest;
    Work work;
    json_t *errors; /* by kind: {"count": ..., "example": ...} */
} Tally;

void tally_start(Tally *tally, Arena *arena);
void tally_add(Tally *tally, Outcome outcome, double seconds);
void tally_add_errors(Tally *tally, Outcome outcome, uint64_t count);

double tally_milliseconds(const Tally *tally, double percentile);

/* Returns a new reference. `seconds` is how long the run took. */
json_t *tally_report(const Tally *tally, double seconds);

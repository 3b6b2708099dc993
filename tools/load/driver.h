/* Runs one scenario against a server. */
#pragma once

#include "tools/load/tally.h"

/* The first three are also the kinds of action. */
typedef enum { SCENARIO_LOGIN, SCENARIO_CHANGE, SCENARIO_FETCH, SCENARIO_MIX } Scenario;

extern const char *const driver_scenario_names[]; /* ends with NULL */

typedef struct {
    const Target *target;
    const Wardrobe *wardrobe;
    int scenario;
    int concurrency;
    float rate; /* actions a second; 0 for as fast as the connections go */
    float seconds;
    int count;
    int agents; /* logged in beforehand, to change clothes and be looked at */
} Drive;

typedef struct {
    Tally all, by_kind[SCENARIO_MIX];
    double seconds;
    size_t audited;
    Tally settling; /* the logins of the agents that were there beforehand */
    bool was_interrupted;
} DriveResult;

/* Fails only if the run cannot begin, and ends early at Ctrl-C. Shows progress if standard error is
 * a terminal. */
DriveResult *driver_run(Arena *arena, const Drive *drive, Error *err);

/* kilnd --check-grid: a line on standard output for the character and for each service. */
#pragma once

#include "settings/config.h"

/* Fails if any line tells of a problem. */
bool check_grid(Arena *arena, const Config *config, Error *err);

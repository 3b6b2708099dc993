/* What a run measured, for programs and for people. */
#pragma once

#include <stdio.h>

#include "tools/load/driver.h"

json_t *report_as_json(const Drive *drive, const DriveResult *result); /* a new reference */
void report_print(FILE *out, const Drive *drive, const DriveResult *result);

/* Of all textures that were worn, those of the agents that were there beforehand included. */
double report_missing_percent(const DriveResult *result);

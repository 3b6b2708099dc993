/* The threads that work through the residents. */
#pragma once

#include "tools/audit/audit.h"

/*
 * Examines the residents, so many at a time, with a progress bar if standard error is a terminal.
 * It ends early at Ctrl-C, or when the grid has failed for several in a row.
 */
bool audit_run(Audit *audit, Arena *arena, int examiners, Error *err);

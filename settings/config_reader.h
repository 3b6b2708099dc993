/* Reading the settings: defaults, then the INI file, then KILN_* variables, then flags. */
#pragma once

#include "settings/config.h"

/* One flag for each setting, to be parsed along with the program's own. */
void config_add_options(Arena *arena, const Option ***options, size_t *count);

void config_print_help(FILE *out);

/*
 * `file` may be NULL. Of the arguments, those count that have a setting's name. Every error is
 * ERROR_USAGE, and names the line, variable or flag.
 */
bool config_load(Arena *arena, const char *file, const Arguments *arguments, Config *config,
                 Error *err);

/* A value in the configuration file, which people write with the habits of OpenSim's files. */
#pragma once

#include "settings/setting_table.h"

/*
 * What a value stands for, given the whole line and inih's reading of it. The arena holds the
 * result. What may not be as its writer meant it is a warning, and for a password an error.
 */
const char *config_value_read(Arena *arena, const Setting *setting, const char *line,
                              const char *value, ConfigList *warnings, Error *err);

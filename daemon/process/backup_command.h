/* kilnd --backup and --import: what they refuse, and what they say. */
#pragma once

#include "settings/config.h"

bool backup_command_export(Arena *arena, const Config *config, const char *target, Error *err);
bool backup_command_import(Arena *arena, const Config *config, const char *folder, Error *err);

/* A check of the service's settings is run by another user than the service, and outside it. */
#pragma once

#include "settings/config.h"

/*
 * If `file`, which may be NULL, is the one that kilnd.service reads, this gives the settings the
 * service's credentials, and fails for a path that the service could not use.
 */
bool check_service(Arena *arena, const char *file, Config *config, Error *err);

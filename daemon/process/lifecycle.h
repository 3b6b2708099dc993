/* The daemon's life: check, listen, serve until a signal, drain. */
#pragma once

#include "settings/config.h"

/* Everything that start-up checks, short of opening the store and the sockets. */
bool lifecycle_check(Arena *arena, const Config *config, Error *err);

bool lifecycle_run(Arena *arena, const Config *config, Error *err);

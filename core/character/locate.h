/* Where character folders are on this machine. */
#pragma once

#include "core/base/arena.h"

/* Where the manual installs Linden's for all users. */
#define LOCATE_SYSTEM_FOLDER "/usr/local/share/kiln/character"

/*
 * The first of: `chosen`, if not NULL; $KILN_CHARACTER; the fetched folder; the system's; that of
 * the program's own prefix; an installed viewer's; the starter.
 */
const char *locate_character(Arena *arena, const char *chosen);

/* Where `kiln character fetch` stores Linden's. NULL for a user without a home. */
const char *locate_fetched(Arena *arena);

/* Beside the running program in a build tree, or else where it is installed. */
const char *locate_starter(Arena *arena);

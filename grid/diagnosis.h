/* Whether the daemon could dress a grid's residents, and if not, why, in an operator's words. */
#pragma once

#include "core/character/character.h"
#include "grid/grid.h"

bool diagnosis_check_character(const Character *character, Error *err);

/* Tries one service, briefly. Trying XBakes stores a few bytes there, for no real agent. */
bool diagnosis_check_service(Grid *grid, GridService service, Arena *arena, Error *err);

/* Tries the services that a refresh reads. */
bool diagnosis_check_reading(Grid *grid, Arena *arena, Error *err);

/* Adds advice to an error of the account service, and returns false. */
bool diagnosis_blame_accounts(const Grid *grid, Error *err);

const char *diagnosis_service_name(GridService service);

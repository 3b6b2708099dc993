/* What the grid says that an agent wears: its Current Outfit folder, or else its avatar record. */
#pragma once

#include "bake/request/request.h"
#include "daemon/grid/grid.h"

/*
 * Adds the wearables, by asset id and in wearing order, and sets the request's cof_version, which
 * an avatar record lacks. ERROR_NOT_FOUND for an agent with neither.
 */
bool current_outfit_read(Grid *grid, Uuid agent, Request *request, Error *err);

/* Faults in what the inventory and the avatar record list, whatever the assets are like. */
#pragma once

#include "grid/current_outfit.h"
#include "tools/audit/finding.h"

/* It may ask the grid for the names of items that only the record has. */
bool outfit_check(const OutfitQuery *query, const CurrentOutfit *outfit, const AvatarRecord *record,
                  Findings *findings, Error *err);

/* Makes findings of those of the pipeline's warnings that need no more said. */
void outfit_check_warnings(const Warnings *warnings, Findings *findings);

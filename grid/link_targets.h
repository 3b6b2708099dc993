/* The items that an agent's links may lead to: its own, and the Library's. */
#pragma once

#include "grid/outfit_query.h"

/*
 * Sets `targets` to those that exist, sorted. The inventory service hands out anybody's item, so
 * links to another resident's are taken out of `links`, with a warning.
 */
bool link_targets_find(const OutfitQuery *query, Inventory *links, Inventory *targets, Error *err);

/* What a client says that it wears, for the types of wearable on which the grid says otherwise. */
#pragma once

#include "grid/outfit_query.h"

/*
 * Each type in the query's `wearing` gets exactly the items that are listed for it there, where a
 * null id is no item. A type stays as it is if one of its items is not the agent's, or is of
 * another type, or if it is a body part and none is listed.
 */
bool wearing_apply(const OutfitQuery *query, Inventory *worn, Error *err);

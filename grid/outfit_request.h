/* From what the grid says that an agent wears to a request for the pipeline. */
#pragma once

#include "api/request/request.h"
#include "grid/current_outfit.h"

/* For a lenient query, the avatar record's body parts are tried where the outfit's cannot be read.
 */
bool outfit_request_wear(Request *request, const OutfitQuery *query, const Inventory *worn,
                         const Assets *assets, Error *err);

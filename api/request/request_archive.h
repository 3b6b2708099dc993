/* An outfit from an inventory archive. */
#pragma once

#include "api/request/request.h"

/*
 * Wears a folder of these archives under the request's own wearables. `name` is as for
 * iar_find_outfit(), and may be NULL if they have only one outfit.
 */
bool request_wear_archived(Request *request, const Iar *const *archives, size_t count,
                           const char *name, Error *err);

/* From the wearables and archetypes that a request names to the outfit that they make. */
#pragma once

#include "api/request/request.h"

/*
 * Fetches and reads the wearables that are named by id. If the request allows substitutes, those
 * that are missing or damaged are no error, and stay without a `wearable`.
 */
bool request_fetch_wearables(Request *request, const Assets *assets, Error *err);

/* Puts everything on, once it has been fetched. Body parts may be missing. */
Outfit *request_outfit(Request *request, const Character *character, Error *err);

/* Puts on default body parts where they are missing and allowed. */
bool request_complete_outfit(Request *request, Outfit *outfit, Error *err);

/* All of those steps, and the sliders. */
const Avatar *request_resolve_avatar(Request *request, const Character *character,
                                     const Assets *assets, Error *err);

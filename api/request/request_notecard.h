/* From the NPC's notecard that a request names to what the request wears. */
#pragma once

#include "api/request/request.h"
#include "core/wearable/notecard.h"

/* Sets `notecard`, to NULL if the request has none, and adds its attachments to the request. */
bool request_read_notecard(Request *request, const Assets *assets, const Notecard **notecard,
                           Error *err);

/* Puts the wearables that it lists under the request's own. */
bool request_wear_notecard(Request *request, const Notecard *notecard, Error *err);

/* Whether the request has wearables, an archetype or sliders of its own. */
bool request_adds_to_notecard(const Request *request);

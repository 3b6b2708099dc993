/* From the NPC's notecard that a request names to what the request wears. */
#pragma once

#include "api/request/request.h"
#include "core/wearable/notecard.h"

/*
 * Puts its wearables under the request's own, and adds its attachments. Sets `baked` to the
 * notecard if it has no wearables, so that its vector and its bakes have to serve; and otherwise to
 * NULL.
 */
bool request_wear_notecard(Request *request, const Assets *assets, const Notecard **baked,
                           Error *err);

/*
 * An NPC's appearance. Viewers are sent its notecard's stored bakes and vector, and the wearables
 * that it lists are often fewer than those show.
 */
#pragma once

#include "api/request/request.h"
#include "bake/appearance.h"
#include "core/wearable/notecard.h"

/* A portrait or an export prefers what is stored. A bake is made from the wearables, if any. */
Appearance *npc_appearance(Request *request, const Notecard *notecard, const Character *character,
                           const Assets *assets, Error *err);

/* The grid's avatar service, where simulators record what an agent last wore. */
#pragma once

#include "core/wearable/inventory.h"
#include "daemon/grid/robust.h"

enum { AVATAR_SERVICE_MOST_LAYERS = 5 }; /* of one type, as simulators write them */

/* The recorded wearables, in wearing order. An item's asset id may be null. */
bool avatar_service_read(const Inquiry *inquiry, Inventory *layers, Error *err);

/* The grid's avatar service, where simulators record what an agent last wore. */
#pragma once

#include "core/wearable/inventory.h"
#include "grid/robust.h"

enum { AVATAR_SERVICE_MOST_LAYERS = 5 }; /* of one type, as simulators write them */

typedef struct {
    Inventory layers;   /* in wearing order. An item's asset id may be null */
    Inventory attached; /* links to the objects' items, each with its point */
} AvatarRecord;

bool avatar_service_read(const Inquiry *inquiry, AvatarRecord *record, Error *err);

/* Gives each of the items its point in the record. */
void avatar_service_set_points(const AvatarRecord *record, Inventory *attached);

int avatar_service_point_of(const AvatarRecord *record, Uuid item_id); /* or 0 */

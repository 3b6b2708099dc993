/* The grid's inventory service: an agent's Current Outfit folder, and items by their ids. */
#pragma once

#include "core/wearable/inventory.h"
#include "grid/robust.h"

typedef struct {
    Uuid id; /* null if the agent has no such folder */
    int version;
    bool is_twin; /* the service gives another one when it is asked for the type */
    size_t count; /* of the folders of its type in the root, as far as that could be read */
} InventoryFolder;

/* Of several such folders in the root, viewers use the one with the lowest id, and so does this. */
bool inventory_service_find_outfit(const Inquiry *inquiry, InventoryFolder *folder, Error *err);

/* Brings a folder that was found up to date. */
bool inventory_service_read_again(const Inquiry *inquiry, InventoryFolder *folder, Error *err);

/* The folder's links. Sets its version to the one that came with them. */
bool inventory_service_list_links(const Inquiry *inquiry, InventoryFolder *folder, Inventory *links,
                                  Error *err);

/* Adds those of the links' targets that exist. */
bool inventory_service_fetch_targets(const Inquiry *inquiry, const Inventory *links,
                                     Inventory *targets, Error *err);

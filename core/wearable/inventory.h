/* Inventory items, and the wearables and attachments that a folder of them comes to. */
#pragma once

#include "core/base/warnings.h"
#include "core/format/xml.h"
#include "core/wearable/wearable_type.h"

enum { ASSET_CLOTHING = 5, ASSET_OBJECT = 6, ASSET_BODY_PART = 13, ASSET_LINK = 24 };
enum { INVENTORY_WEARABLE = 18, INVENTORY_POINT_MASK = 0x7f };

typedef struct {
    Uuid id;
    Uuid asset_id; /* of a link, the id of the item that it points to */
    Uuid owner;    /* or null, if the source does not say */
    int asset_type, inventory_type;
    WearableType type;
    const char *name, *description;
    bool is_bundle; /* of several objects, which cannot be worn */
    int point;      /* of an object, where something says that it is worn; or 0 */
} InventoryItem;

typedef struct {
    InventoryItem *items;
    size_t count;
} Inventory;

/* Adds an item as Robust and inventory archives both write it. Its strings are copied. After a
 * failure nothing has been added. */
bool inventory_add(Inventory *inventory, Arena *arena, const XmlNode *item, Error *err);

void inventory_sort(Inventory *inventory);
const InventoryItem *inventory_find(const Inventory *sorted, Uuid id); /* or NULL */

/*
 * The folder's wearables, and those that its links point to among `targets`, which is sorted. They
 * come in wearing order: by type, and then by the "@400" in a link's description.
 *
 * With `keep_broken`, a garment's link that leads nowhere keeps its place, with a null asset id.
 */
Inventory inventory_wear(Arena *arena, const Inventory *folder, const Inventory *targets,
                         bool keep_broken, Warnings *warnings);

/* Likewise its objects, by name. Links that lead nowhere are left to inventory_wear(). */
Inventory inventory_attach(Arena *arena, const Inventory *folder, const Inventory *targets,
                           Warnings *warnings);

#include "grid/avatar_service.h"

#include <string.h>

#include "core/avatar/outfit.h"

/* Old records have a pair of keys for each type. */
static const char *old_layer(Arena *arena, const XmlNode *record, WearableType type)
{
    static const char *const names[] = {"Body",       "Skin",       "Hair",  "Eyes",   "Shirt",
                                        "Pants",      "Shoes",      "Socks", "Jacket", "Gloves",
                                        "UnderShirt", "UnderPants", "Skirt"};
    if ((size_t)type >= COUNT_OF(names))
        return "";
    const char *item = xml_child_text(record, arena_printf(arena, "%sItem", names[type]));
    const char *asset = xml_child_text(record, arena_printf(arena, "%sAsset", names[type]));
    return arena_printf(arena, "%s:%s", item, asset);
}

/* A layer is "item:asset" under "Wearable type:layer". */
static bool find_layer(Arena *arena, const XmlNode *record, WearableType type, int layer,
                       InventoryItem *item)
{
    const char *key = arena_printf(arena, "Wearable_x0020_%d_x003A_%d", type, layer);
    Bytes ids = bytes_of_string(xml_child_text(record, key));
    if (ids.size == 0 && layer == 0)
        ids = bytes_of_string(old_layer(arena, record, type));
    *item = (InventoryItem){.type = type};
    if (!uuid_parse(bytes_first(ids, UUID_TEXT_LENGTH), &item->id))
        return false;
    if (!uuid_parse(bytes_after(ids, UUID_TEXT_LENGTH + 1), &item->asset_id))
        item->asset_id = (Uuid){0};
    return !uuid_is_null(item->id) || !uuid_is_null(item->asset_id);
}

/* A point's items are a list with commas, under "_ap_" and its number. */
static void read_attached(Arena *arena, const XmlNode *result, Inventory *attached)
{
    enum { MOST_ATTACHED = 1000 };
    for (const XmlNode *node = result->children; node; node = node->next) {
        if (strncmp(node->name, "_ap_", strlen("_ap_")) != 0)
            continue;
        int point = (int)(strtol(node->name + strlen("_ap_"), NULL, 10) & INVENTORY_POINT_MASK);
        for (char *rest = arena_string(arena, node->text);
             rest && attached->count < MOST_ATTACHED;) {
            InventoryItem link = {.asset_type = ASSET_LINK, .point = point};
            if (uuid_parse(bytes_of_string(strsep(&rest, ",")), &link.asset_id))
                *ARENA_APPEND(arena, attached->items, attached->count) = link;
        }
    }
}

int avatar_service_point_of(const AvatarRecord *record, Uuid item_id)
{
    for (size_t i = 0; i < record->attached.count; i++)
        if (uuid_equal(record->attached.items[i].asset_id, item_id))
            return record->attached.items[i].point;
    return 0;
}

void avatar_service_set_points(const AvatarRecord *record, Inventory *attached)
{
    for (size_t i = 0; i < attached->count; i++)
        attached->items[i].point = avatar_service_point_of(record, attached->items[i].id);
}

bool avatar_service_read(const Inquiry *inquiry, AvatarRecord *record, Error *err)
{
    *record = (AvatarRecord){0};
    Inventory *layers = &record->layers;
    Arena *arena = inquiry->arena;
    const char *form = arena_printf(arena, "VERSIONMIN=0&VERSIONMAX=0&METHOD=getavatar&UserID=%s",
                                    uuid_text(inquiry->agent).text);
    const XmlNode *root = robust_ask(inquiry, GRID_AVATAR, form, err);
    if (!root)
        return false;
    const XmlNode *result = xml_find(root->children, "result");
    if (!result)
        return true;
    read_attached(arena, result, &record->attached);
    for (WearableType type = 0; type < WEARABLE_TYPE_COUNT; type++) {
        for (int layer = 0; layer < OUTFIT_GARMENT_LIMIT; layer++) {
            InventoryItem item;
            if (find_layer(arena, result, type, layer, &item))
                *ARENA_APPEND(arena, layers->items, layers->count) = item;
        }
    }
    return true;
}

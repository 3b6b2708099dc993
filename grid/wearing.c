#include "grid/wearing.h"

#include "grid/link_targets.h"

static bool find_items(const OutfitQuery *query, Inventory *items, Error *err)
{
    const Inventory *wearing = &query->wearing;
    Inventory links = {0};
    for (size_t i = 0; i < wearing->count; i++) {
        Uuid id = wearing->items[i].id;
        if (!uuid_is_null(id))
            ARENA_APPEND(query->inquiry.arena, links.items, links.count)->asset_id = id;
    }
    return link_targets_find(query, &links, items, err);
}

/* The grid's outfit comes first, since it knows the type of a garment that has lost its flags. */
static const InventoryItem *find_wearable(const InventoryItem *named, const Inventory *worn,
                                          const Inventory *items)
{
    for (size_t i = 0; i < worn->count; i++)
        if (uuid_equal(worn->items[i].id, named->id) && worn->items[i].type == named->type)
            return &worn->items[i];
    const InventoryItem *item = inventory_find(items, named->id);
    int asset_type = wearable_type_is_body_part(named->type) ? ASSET_BODY_PART : ASSET_CLOTHING;
    return item && item->asset_type == asset_type && item->type == named->type ? item : NULL;
}

/* Adds the client's layers of a type to `result`. Returns false, with none added, to decline. */
static bool add_named_layers(const OutfitQuery *query, WearableType type, const Inventory *worn,
                             const Inventory *items, Inventory *result)
{
    Inventory extended = *result;
    bool is_listed = false;
    for (size_t i = 0; i < query->wearing.count; i++) {
        const InventoryItem *named = &query->wearing.items[i];
        is_listed |= named->type == type;
        if (named->type != type || uuid_is_null(named->id))
            continue;
        const InventoryItem *item = find_wearable(named, worn, items);
        if (!item)
            return false;
        extended.items[extended.count++] = *item;
    }
    if (!is_listed || (wearable_type_is_body_part(type) && extended.count == result->count))
        return false;
    *result = extended;
    return true;
}

bool wearing_apply(const OutfitQuery *query, Inventory *worn, Error *err)
{
    if (query->wearing.count == 0)
        return true;
    Inventory items;
    if (!find_items(query, &items, err))
        return false;

    size_t most = worn->count + query->wearing.count;
    Inventory result = {arena_alloc(query->inquiry.arena, most, sizeof(InventoryItem))};
    for (WearableType type = WEARABLE_NONE; type < WEARABLE_TYPE_COUNT; type++) {
        if (add_named_layers(query, type, worn, &items, &result))
            continue;
        for (size_t i = 0; i < worn->count; i++)
            if (worn->items[i].type == type)
                result.items[result.count++] = worn->items[i];
    }
    *worn = result;
    return true;
}

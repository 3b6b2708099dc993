#include "core/wearable/inventory.h"

#include <limits.h>
#include <string.h>

#include "core/format/number.h"

enum { PLACES_FOR_A_TYPE = 100, LONGEST_TEXT = 256, FLAG_SEVERAL_OBJECTS = 0x200000 };

static bool read_id(const XmlNode *item, const char *name, Uuid *id, Error *err)
{
    if (!uuid_parse(bytes_of_string(xml_child_text(item, name)), id))
        return FAIL(err, ERROR_INVALID, "line %d: an item's %s is not a UUID", item->line, name);
    return true;
}

/* Grids allow less than is kept here. */
static const char *copy_text(Arena *arena, const XmlNode *item, const char *name)
{
    return arena_copy(arena,
                      bytes_first(bytes_of_string(xml_child_text(item, name)), LONGEST_TEXT));
}

bool inventory_add(Inventory *inventory, Arena *arena, const XmlNode *item, Error *err)
{
    unsigned long long flags = strtoull(xml_child_text(item, "Flags"), NULL, 10);
    uint8_t type = (uint8_t)flags;
    InventoryItem added = {
        .inventory_type = (int)strtol(xml_child_text(item, "InvType"), NULL, 10),
        .type = type < WEARABLE_TYPE_COUNT ? (WearableType)type : WEARABLE_NONE,
        .name = copy_text(arena, item, "Name"),
        .description = copy_text(arena, item, "Description"),
        .is_bundle = flags & FLAG_SEVERAL_OBJECTS,
    };
    if (!uuid_parse(bytes_of_string(xml_child_text(item, "Owner")), &added.owner))
        added.owner = (Uuid){0};
    if (!read_id(item, "ID", &added.id, err))
        return false;
    if (!read_id(item, "AssetID", &added.asset_id, err))
        return false;
    if (!number_parse_int(xml_child_text(item, "AssetType"), INT_MIN, INT_MAX, &added.asset_type,
                          err))
        return FAIL_IN(err, "line %d: an item's AssetType", item->line);
    *ARENA_APPEND(arena, inventory->items, inventory->count) = added;
    return true;
}

/* An item starts with its id. */
static int compare_ids(const void *a, const void *b)
{
    return memcmp(a, b, sizeof(Uuid));
}

void inventory_sort(Inventory *inventory)
{
    if (inventory->count > 0)
        qsort(inventory->items, inventory->count, sizeof(InventoryItem), compare_ids);
}

const InventoryItem *inventory_find(const Inventory *sorted, Uuid id)
{
    return sorted->count > 0
               ? bsearch(&id, sorted->items, sorted->count, sizeof(InventoryItem), compare_ids)
               : NULL;
}

/* "@", then a hundred times the type plus the layer. */
static bool has_place(const InventoryItem *item)
{
    return item->description[0] == '@' && strlen(item->description) == (item->type < 10 ? 4U : 5U);
}

/* As in the viewer, links without a proper place go on top, by name. */
static int compare_layers(const void *first, const void *second)
{
    const InventoryItem *a = first;
    const InventoryItem *b = second;
    int order = a->type != b->type ? a->type - b->type : has_place(b) - has_place(a);
    order = order || !has_place(a) ? order : strcmp(a->description, b->description);
    order = order ? order : strcmp(a->name, b->name);
    return order ? order : compare_ids(a, b);
}

static int compare_ids_then_layers(const void *a, const void *b)
{
    int order = compare_ids(a, b);
    return order ? order : compare_layers(a, b);
}

/* An item that is linked twice is worn once, in the lower of its places. */
static void sort_distinct(Inventory *items, int (*compare)(const void *, const void *))
{
    if (items->count == 0)
        return;
    qsort(items->items, items->count, sizeof(InventoryItem), compare_ids_then_layers);
    size_t kept = 1;
    for (size_t i = 1; i < items->count; i++)
        if (!uuid_equal(items->items[i].id, items->items[kept - 1].id))
            items->items[kept++] = items->items[i];
    items->count = kept;
    qsort(items->items, items->count, sizeof(InventoryItem), compare);
}

/* What a link tells of its target: by its place, or else by flags, which few links have. */
static WearableType garment_type_of(const InventoryItem *link)
{
    long type = link->inventory_type == INVENTORY_WEARABLE ? link->type : WEARABLE_NONE;
    if (link->description[0] == '@')
        type = strtol(link->description + 1, NULL, 10) / PLACES_FOR_A_TYPE;
    bool is_garment = type >= WEARABLE_SHIRT && type < WEARABLE_TYPE_COUNT;
    return is_garment ? (WearableType)type : WEARABLE_NONE;
}

static void keep_place_of(Arena *arena, Inventory *worn, const InventoryItem *link)
{
    WearableType type = garment_type_of(link);
    if (type == WEARABLE_NONE)
        return;
    *ARENA_APPEND(arena, worn->items, worn->count) = (InventoryItem){
        .id = link->asset_id,
        .asset_type = ASSET_CLOTHING,
        .type = type,
        .name = link->name,
        .description = link->description,
    };
}

static void put_on(Arena *arena, Inventory *worn, const InventoryItem *item,
                   const InventoryItem *link)
{
    bool is_wearable = item->asset_type == ASSET_CLOTHING || item->asset_type == ASSET_BODY_PART;
    if (!is_wearable)
        return;
    InventoryItem *added = ARENA_APPEND(arena, worn->items, worn->count);
    *added = *item;
    added->description = link->description;

    /* A garment that has lost its flags would pass for a shape. */
    if (item->asset_type == ASSET_CLOTHING && wearable_type_is_body_part(item->type))
        added->type = garment_type_of(link);
}

static const InventoryItem *target_of(const InventoryItem *entry, const Inventory *targets)
{
    return entry->asset_type == ASSET_LINK ? inventory_find(targets, entry->asset_id) : entry;
}

Inventory inventory_wear(Arena *arena, const Inventory *folder, const Inventory *targets,
                         bool keep_broken, Warnings *warnings)
{
    Inventory worn = {0};
    for (size_t i = 0; i < folder->count; i++) {
        const InventoryItem *entry = &folder->items[i];
        const InventoryItem *item = target_of(entry, targets);
        if (item) {
            put_on(arena, &worn, item, entry);
            continue;
        }
        warnings_add(warnings, "broken_link",
                     "the link \"%.80s\" points to item %s, which does not exist", entry->name,
                     uuid_text(entry->asset_id).text);
        warnings_name_item(warnings, entry->name);
        if (keep_broken)
            keep_place_of(arena, &worn, entry);
    }
    sort_distinct(&worn, compare_layers);
    return worn;
}

static int compare_names(const void *a, const void *b)
{
    int order = strcmp(((const InventoryItem *)a)->name, ((const InventoryItem *)b)->name);
    return order ? order : compare_ids(a, b);
}

Inventory inventory_attach(Arena *arena, const Inventory *folder, const Inventory *targets,
                           Warnings *warnings)
{
    Inventory worn = {0};
    for (size_t i = 0; i < folder->count; i++) {
        const InventoryItem *item = target_of(&folder->items[i], targets);
        if (!item || item->asset_type != ASSET_OBJECT)
            continue;
        if (item->is_bundle) {
            warnings_add(
                warnings, "missing_attachment",
                "\"%.80s\" is left out: it is several objects in one, which cannot be worn",
                item->name);
            warnings_name_item(warnings, item->name);
            continue;
        }
        InventoryItem *added = ARENA_APPEND(arena, worn.items, worn.count);
        *added = *item;
        added->point = folder->items[i].point;
    }
    sort_distinct(&worn, compare_names);
    return worn;
}

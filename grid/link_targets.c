#include "grid/link_targets.h"

#include "grid/inventory_service.h"

enum { MOST_LINKS = 1000 };

static const Uuid library_owner = UUID_INIT(0x11111111, 0x1111, 0x0000, 0x0000, 0x000100bba000);

static bool is_foreign(const InventoryItem *item, Uuid agent)
{
    return !uuid_is_null(item->owner) && !uuid_equal(item->owner, agent) &&
           !uuid_equal(item->owner, library_owner);
}

static void drop_foreign_links(const OutfitQuery *query, Inventory *links, const Inventory *targets)
{
    size_t kept = 0;
    for (size_t i = 0; i < links->count; i++) {
        const InventoryItem *target = inventory_find(targets, links->items[i].asset_id);
        if (!target || !is_foreign(target, query->inquiry.agent)) {
            links->items[kept++] = links->items[i];
            continue;
        }
        const char *name = links->items[i].name;
        const char *link = name ? arena_printf(query->inquiry.arena, "the link \"%.80s\"", name)
                                : "the avatar record";
        warnings_add(query->warnings, "foreign_link",
                     "%s points to item %s, which belongs to another resident, so it is not worn",
                     link, uuid_text(target->id).text);
        warnings_name_item(query->warnings, name);
    }
    links->count = kept;
}

static void drop_foreign_items(Inventory *targets, Uuid agent)
{
    size_t kept = 0;
    for (size_t i = 0; i < targets->count; i++)
        if (!is_foreign(&targets->items[i], agent))
            targets->items[kept++] = targets->items[i];
    targets->count = kept;
}

static void add_library_items(const OutfitQuery *query, const Inventory *links, Inventory *targets)
{
    Inventory own = *targets;
    for (size_t i = 0; i < links->count; i++) {
        Uuid id = links->items[i].asset_id;
        const InventoryItem *item = inventory_find(query->library, id);
        if (item && !inventory_find(&own, id))
            *ARENA_APPEND(query->inquiry.arena, targets->items, targets->count) = *item;
    }
}

bool link_targets_find(const OutfitQuery *query, Inventory *links, Inventory *targets, Error *err)
{
    const Inquiry *inquiry = &query->inquiry;
    *targets = (Inventory){0};
    if (links->count > MOST_LINKS && !query->lenient)
        return FAIL(err, ERROR_TOO_LARGE, "the outfit has more than the limit of %d links",
                    MOST_LINKS);
    if (grid_has(inquiry->grid, GRID_INVENTORY)) {
        if (!inventory_service_fetch_targets(inquiry, links, targets, err))
            return false;
    }
    inventory_sort(targets);
    add_library_items(query, links, targets);
    inventory_sort(targets);
    drop_foreign_links(query, links, targets);
    drop_foreign_items(targets, inquiry->agent);
    return true;
}

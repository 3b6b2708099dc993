#include "tools/audit/outfit_checks.h"

#include <string.h>

#include "grid/link_targets.h"

static size_t count_type(const Inventory *worn, WearableType type)
{
    size_t count = 0;
    for (size_t i = 0; i < worn->count; i++)
        count += worn->items[i].type == type;
    return count;
}

static void check_folders(const OutfitQuery *query, const CurrentOutfit *outfit, Findings *findings)
{
    if (uuid_is_null(outfit->folder_id) && grid_has(query->inquiry.grid, GRID_INVENTORY))
        findings_add(findings, FAULT_NO_FOLDER, NULL, "the inventory has no Current Outfit folder");
    if (outfit->folder_count > 1)
        findings_add(findings, FAULT_TWO_FOLDERS, NULL,
                     "the inventory has %zu Current Outfit folders, of which viewers use %s",
                     outfit->folder_count, uuid_text(outfit->folder_id).text);
}

static int compare_targets(const void *a, const void *b)
{
    return memcmp(&((const InventoryItem *)a)->asset_id, &((const InventoryItem *)b)->asset_id,
                  sizeof(Uuid));
}

static void check_duplicates(Arena *arena, const Inventory *links, Findings *findings)
{
    if (links->count == 0)
        return;
    InventoryItem *sorted = arena_alloc(arena, links->count, sizeof *sorted);
    memcpy(sorted, links->items, links->count * sizeof *sorted);
    qsort(sorted, links->count, sizeof *sorted, compare_targets);
    for (size_t i = 1; i < links->count; i++)
        if (uuid_equal(sorted[i - 1].asset_id, sorted[i].asset_id))
            findings_add(findings, FAULT_DUPLICATE_LINK, sorted[i].name,
                         "the Current Outfit folder has more than one link to \"%s\"",
                         sorted[i].name);
}

static void check_body_parts(const Inventory *worn, Findings *findings)
{
    for (WearableType type = 0; wearable_type_is_body_part(type); type++) {
        size_t count = count_type(worn, type);
        if (count == 0)
            findings_add(findings, FAULT_NO_BODY_PART, NULL, "the outfit has no %s",
                         wearable_type_name(type));
        if (count > 1)
            findings_add(findings, FAULT_RIVAL_BODY_PARTS, NULL,
                         "the outfit has %zu body parts of the type %s", count,
                         wearable_type_name(type));
    }
}

/* A copy of an item looks the same. */
static bool has_layer(const Inventory *layers, const InventoryItem *wanted)
{
    for (size_t i = 0; i < layers->count; i++) {
        const InventoryItem *layer = &layers->items[i];
        if (uuid_equal(layer->id, wanted->id) ||
            (!uuid_is_null(layer->asset_id) && uuid_equal(layer->asset_id, wanted->asset_id)))
            return true;
    }
    return false;
}

static bool links_to(const Inventory *links, Uuid item_id)
{
    for (size_t i = 0; i < links->count; i++)
        if (uuid_equal(links->items[i].asset_id, item_id))
            return true;
    return false;
}

/* A record has no room for some layers, and a broken link is a finding of its own. */
static void check_folder_against_record(const CurrentOutfit *outfit, const AvatarRecord *record,
                                        Findings *findings)
{
    const Inventory *listed = &outfit->listed;
    for (const InventoryItem *item = listed->items; item != END_OF(listed->items, listed->count);
         item++) {
        bool has_room = item->type != WEARABLE_NONE && item->type < WEARABLE_PHYSICS &&
                        count_type(&record->layers, item->type) < AVATAR_SERVICE_MOST_LAYERS;
        if (has_room && !uuid_is_null(item->asset_id) && !has_layer(&record->layers, item))
            findings_add(
                findings, FAULT_DISAGREEMENT, item->name,
                "the Current Outfit folder has the %s \"%s\", and the avatar record has not",
                wearable_type_name(item->type), item->name);
    }
    for (size_t i = 0; i < outfit->attached.count; i++) {
        const InventoryItem *item = &outfit->attached.items[i];
        if (!links_to(&record->attached, item->id))
            findings_add(findings, FAULT_DISAGREEMENT, item->name,
                         "the Current Outfit folder has the attachment \"%s\", and the avatar "
                         "record has not",
                         item->name);
    }
}

/* Links to the items that only the record has. */
static Inventory only_recorded(Arena *arena, const CurrentOutfit *outfit,
                               const AvatarRecord *record)
{
    Inventory links = {0};
    for (size_t i = 0; i < record->layers.count; i++) {
        const InventoryItem *layer = &record->layers.items[i];
        if (!has_layer(&outfit->listed, layer) && !links_to(&outfit->links, layer->id))
            ARENA_APPEND(arena, links.items, links.count)->asset_id = layer->id;
    }
    for (size_t i = 0; i < record->attached.count; i++)
        if (!links_to(&outfit->links, record->attached.items[i].asset_id))
            *ARENA_APPEND(arena, links.items, links.count) = record->attached.items[i];
    return links;
}

static bool check_record_against_folder(OutfitQuery query, const CurrentOutfit *outfit,
                                        const AvatarRecord *record, Findings *findings, Error *err)
{
    Inventory links = only_recorded(query.inquiry.arena, outfit, record);
    Inventory targets;
    query.warnings = &(Warnings){.arena = query.inquiry.arena};
    if (!link_targets_find(&query, &links, &targets, err))
        return false;
    for (size_t i = 0; i < links.count; i++) {
        UuidText id = uuid_text(links.items[i].asset_id);
        const InventoryItem *item = inventory_find(&targets, links.items[i].asset_id);
        const char *name = item && item->name ? item->name : id.text;
        findings_add(findings, FAULT_DISAGREEMENT, name,
                     "the avatar record has the item \"%s\", and the Current Outfit folder has not",
                     name);
    }
    return true;
}

bool outfit_check(const OutfitQuery *query, const CurrentOutfit *outfit, const AvatarRecord *record,
                  Findings *findings, Error *err)
{
    check_folders(query, outfit, findings);
    check_duplicates(query->inquiry.arena, &outfit->links, findings);
    check_body_parts(&outfit->worn, findings);

    /* A bot may have only a record, and one who has never logged in only a folder. */
    if (!outfit->is_of_folder || record->layers.count == 0 || outfit->unsettled)
        return true;
    check_folder_against_record(outfit, record, findings);
    return check_record_against_folder(*query, outfit, record, findings, err);
}

void outfit_check_warnings(const Warnings *warnings, Findings *findings)
{
    static const struct {
        const char *code;
        Fault fault;
    } faults[] = {
        {"broken_link", FAULT_BROKEN_LINK},  {"foreign_link", FAULT_FOREIGN_LINK},
        {"default_outfit", FAULT_NO_OUTFIT}, {"layers_dropped", FAULT_TOO_MANY_LAYERS},
        {"over_budget", FAULT_OVER_BUDGET},
    };
    for (const Warning *warning = warnings->items;
         warning != END_OF(warnings->items, warnings->count); warning++) {
        for (size_t i = 0; i < COUNT_OF(faults); i++)
            if (strcmp(warning->code, faults[i].code) == 0)
                findings_add(findings, faults[i].fault, warning->item, "%s", warning->detail);
        /* The others of this code are about an asset, and say less than its own finding. */
        if (strcmp(warning->code, "missing_attachment") == 0 && warning->item)
            findings_add(findings, FAULT_UNWEARABLE, warning->item, "the item %s", warning->detail);
    }
}

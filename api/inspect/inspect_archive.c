#include <string.h>

#include "api/document/document.h"
#include "api/inspect/inspect.h"
#include "core/format/json.h"

static json_t *describe_outfit(const IarOutfit *outfit)
{
    json_t *wearables = json_array();
    for (const InventoryItem *item = outfit->worn.items;
         item != END_OF(outfit->worn.items, outfit->worn.count); item++)
        json_array_append_new(wearables, json_pack("{so ss so}", "name", json_text(item->name),
                                                   "type", wearable_type_name(item->type),
                                                   "asset_id", json_uuid(item->asset_id)));
    json_t *attachments = json_array();
    for (size_t i = 0; i < outfit->attachments.count; i++) {
        const InventoryItem *item = &outfit->attachments.items[i];
        json_array_append_new(attachments, json_pack("{so so}", "name", json_text(item->name),
                                                     "asset_id", json_uuid(item->asset_id)));
    }
    return json_pack("{so so so so so so}", "name", json_text(outfit->name), "id",
                     json_uuid(outfit->id), "path", json_text(outfit->path), "wearables", wearables,
                     "attachments", attachments, "warnings", document_warnings(&outfit->warnings));
}

json_t *inspect_archive(const Iar *iar)
{
    json_t *outfits = json_array();
    for (size_t i = 0; i < iar->listed_count; i++)
        json_array_append_new(outfits, describe_outfit(&iar->folders[i]));
    return json_pack("{ss so so}", "format", iar->is_region ? "oar" : "iar", "outfits", outfits,
                     "warnings", document_warnings(&iar->warnings));
}

/* An object of the report, and its text as a value and then escaped in a buffer that grows. */
static size_t entry_cost(const char *text)
{
    enum { OBJECT_COST = 1024, COST_OF_A_BYTE = 13 };
    return OBJECT_COST + COST_OF_A_BYTE * strlen(text);
}

static size_t items_cost(const Inventory *items)
{
    size_t cost = 0;
    for (size_t i = 0; i < items->count; i++)
        cost += entry_cost(items->items[i].name);
    return cost;
}

static size_t warnings_cost(const Warnings *warnings)
{
    size_t cost = 0;
    for (size_t i = 0; i < warnings->count; i++)
        cost += entry_cost(warnings->items[i].detail);
    return cost;
}

size_t inspect_archive_cost(const Iar *iar)
{
    size_t cost = warnings_cost(&iar->warnings);
    for (size_t i = 0; i < iar->listed_count; i++) {
        const IarOutfit *outfit = &iar->folders[i];
        cost += entry_cost(outfit->name) + entry_cost(outfit->path);
        cost += items_cost(&outfit->worn) + items_cost(&outfit->attachments);
        cost += warnings_cost(&outfit->warnings);
    }
    return cost;
}

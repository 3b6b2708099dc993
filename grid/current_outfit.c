#include "grid/current_outfit.h"

#include <string.h>

#include "core/avatar/outfit.h"
#include "core/base/clock.h"
#include "grid/inventory_service.h"
#include "grid/library.h"
#include "grid/link_targets.h"
#include "grid/wearing.h"

enum { MOST_READINGS = 3 };

/* A viewer changes links by UDP, and counts them before the grid has stored them. */
#define VERSION_PATIENCE 3.0
#define VERSION_PAUSE 0.1

static bool await_version(const OutfitQuery *query, InventoryFolder *folder, Error *err)
{
    double now = clock_seconds();
    double left = allowance_deadline(arena_allowance(query->inquiry.arena)) - now;
    double deadline = now + MIN(VERSION_PATIENCE, left / 4);
    if (!inventory_service_find_outfit(&query->inquiry, folder, err))
        return false;
    for (;;) {
        bool behind = !uuid_is_null(folder->id) && folder->version < query->awaited_version;
        if (!behind || clock_seconds() >= deadline)
            return true;
        clock_sleep(VERSION_PAUSE);
        if (!inventory_service_read_again(&query->inquiry, folder, err))
            return false;
    }
}

typedef struct {
    Inventory links, targets;
    int version;
    bool settled;
} Reading;

/* The listing is not atomic. It is settled if the version is the same before, in it and after. */
static bool read_once(const OutfitQuery *query, InventoryFolder *folder, Reading *reading,
                      Error *err)
{
    InventoryFolder before = *folder;
    InventoryFolder listed = before;
    *reading = (Reading){0};
    if (!inventory_service_list_links(&query->inquiry, &listed, &reading->links, err))
        return false;
    if (!link_targets_find(query, &reading->links, &reading->targets, err))
        return false;
    if (!inventory_service_read_again(&query->inquiry, folder, err))
        return false;
    reading->version = listed.version;
    reading->settled = uuid_equal(folder->id, before.id) && listed.version == before.version &&
                       folder->version == before.version;
    return true;
}

static bool read_folder(const OutfitQuery *query, InventoryFolder folder, CurrentOutfit *outfit,
                        Error *err)
{
    Reading reading = {0};
    outfit->folder_count = folder.count;
    for (int tries = 0; tries < MOST_READINGS && !reading.settled; tries++) {
        if (!read_once(query, &folder, &reading, err))
            return false;
    }
    if (!reading.settled && !query->lenient)
        return FAIL(err, ERROR_BUSY,
                    "the agent's Current Outfit folder changed each time that it was read");
    outfit->folder_id = folder.id;
    outfit->version = reading.version;
    outfit->unsettled = !reading.settled || reading.version < query->awaited_version;
    outfit->worn = inventory_wear(query->inquiry.arena, &reading.links, &reading.targets,
                                  query->lenient, query->warnings);
    outfit->attached =
        inventory_attach(query->inquiry.arena, &reading.links, &reading.targets, query->warnings);
    outfit->links = reading.links;
    outfit->is_of_folder = outfit->worn.count > 0;
    return true;
}

AvatarRecord current_outfit_read_points(Inquiry inquiry, Warnings *warnings)
{
    AvatarRecord record = {0};
    if (!grid_has(inquiry.grid, GRID_AVATAR))
        return record;
    inquiry.brief = true;
    Error why = {0};
    if (!avatar_service_read(&inquiry, &record, &why))
        warnings_add(warnings, "attachments_unread",
                     "attachments are on the points that they were saved with: %s", why.message);
    error_clear(&why);
    return record;
}

static void attach_recorded(const OutfitQuery *query, const Inventory *links,
                            const Inventory *targets, CurrentOutfit *outfit)
{
    for (const InventoryItem *link = links->items; link != END_OF(links->items, links->count);
         link++)
        if (!inventory_find(targets, link->asset_id))
            warnings_add(query->warnings, "broken_link",
                         "the avatar record attaches item %s, which does not exist",
                         uuid_text(link->asset_id).text);
    outfit->attached = inventory_attach(query->inquiry.arena, links, targets, query->warnings);
}

bool current_outfit_read_record(const OutfitQuery *query, CurrentOutfit *outfit, Error *err)
{
    Inventory *worn = &outfit->worn;
    Arena *arena = query->inquiry.arena;
    *worn = (Inventory){0};
    if (!grid_has(query->inquiry.grid, GRID_AVATAR))
        return true;
    AvatarRecord record;
    if (!avatar_service_read(&query->inquiry, &record, err))
        return false;
    Inventory layers = record.layers;

    Inventory links = {0};
    Inventory targets = {0};
    for (size_t i = 0; i < layers.count; i++)
        if (uuid_is_null(layers.items[i].asset_id))
            ARENA_APPEND(arena, links.items, links.count)->asset_id = layers.items[i].id;
    for (size_t i = 0; i < record.attached.count; i++)
        *ARENA_APPEND(arena, links.items, links.count) = record.attached.items[i];
    if (!link_targets_find(query, &links, &targets, err))
        return false;

    if (outfit->attached.count == 0)
        attach_recorded(query, &record.attached, &targets, outfit);
    for (size_t i = 0; i < layers.count; i++) {
        InventoryItem layer = layers.items[i];
        const InventoryItem *target = inventory_find(&targets, layer.id);
        if (target && uuid_is_null(layer.asset_id))
            layer.asset_id = target->asset_id;
        bool broken = uuid_is_null(layer.asset_id);
        if (broken)
            warnings_add(query->warnings, "broken_link",
                         "the avatar record names item %s, which does not exist",
                         uuid_text(layer.id).text);
        if (!broken || (query->lenient && !wearable_type_is_body_part(layer.type)))
            *ARENA_APPEND(arena, worn->items, worn->count) = layer;
    }
    return true;
}

static bool fall_back(const OutfitQuery *query, CurrentOutfit *outfit, Error *err)
{
    bool has_folder = outfit->version != CURRENT_OUTFIT_NO_VERSION;
    if (!current_outfit_read_record(query, outfit, err))
        return false;
    if (outfit->worn.count > 0) {
        warnings_add(query->warnings, "avatar_service",
                     "the agent has %s Current Outfit folder, so its avatar record is used, which "
                     "lacks physics, universals and more than %d layers of a type",
                     has_folder ? "an empty" : "no", AVATAR_SERVICE_MOST_LAYERS);
    } else if (query->lenient) {
        outfit->worn = library_default_outfit();
        warnings_add(query->warnings, "default_outfit",
                     "the grid has no outfit for the agent, so OpenSim's default is worn");
    } else if (!has_folder) {
        return FAIL(err, ERROR_NOT_FOUND, "the grid has no outfit for agent %s",
                    uuid_text(query->inquiry.agent).text);
    }
    return true;
}

/* Of the layers that lie under another of their type, the first that is not cloth; else any. */
static size_t least_missed(const Inventory *worn)
{
    size_t choice = 0;
    for (size_t i = 0; i + 1 < worn->count; i++) {
        WearableType type = worn->items[i].type;
        if (type != worn->items[i + 1].type)
            continue;
        if (!wearable_type_is_cloth(type))
            return i;
        choice = i;
    }
    return choice;
}

static size_t count_garments(const Inventory *worn)
{
    size_t count = worn->count;
    for (size_t i = 0; i < worn->count; i++) {
        WearableType type = worn->items[i].type;
        bool is_top = i + 1 == worn->count || worn->items[i + 1].type != type;
        count -= is_top && wearable_type_is_body_part(type);
    }
    return count;
}

/* No viewer wears more garments than the limit, but a folder can list them. */
static void trim(Arena *arena, Inventory *worn, Warnings *warnings)
{
    size_t garments = count_garments(worn);
    if (garments <= OUTFIT_GARMENT_LIMIT)
        return;
    warnings_add(warnings, "layers_dropped",
                 "the outfit has %zu layers, so %zu that lie under others are left out", garments,
                 garments - OUTFIT_GARMENT_LIMIT);
    InventoryItem *copy = arena_alloc(arena, worn->count, sizeof *copy);
    worn->items = memcpy(copy, worn->items, worn->count * sizeof *copy);
    for (; garments > OUTFIT_GARMENT_LIMIT; garments--) {
        size_t at = least_missed(worn);
        worn->count--;
        memmove(worn->items + at, worn->items + at + 1, (worn->count - at) * sizeof *worn->items);
    }
}

bool current_outfit_read(const OutfitQuery *query, CurrentOutfit *outfit, Error *err)
{
    const Grid *grid = query->inquiry.grid;
    *outfit = (CurrentOutfit){.version = CURRENT_OUTFIT_NO_VERSION};
    if (!grid_has(grid, GRID_INVENTORY) && !grid_has(grid, GRID_AVATAR))
        return FAIL(err, ERROR_NO_GRID, "no grid is configured: set grid_url");

    InventoryFolder folder = {0};
    if (grid_has(grid, GRID_INVENTORY)) {
        if (!await_version(query, &folder, err))
            return false;
    }
    if (!uuid_is_null(folder.id)) {
        if (!read_folder(query, folder, outfit, err))
            return false;
    }
    if (outfit->worn.count == 0) {
        if (!fall_back(query, outfit, err))
            return false;
    }
    outfit->listed = outfit->worn;
    if (!wearing_apply(query, &outfit->worn, err))
        return false;
    if (query->lenient)
        trim(query->inquiry.arena, &outfit->worn, query->warnings);
    return true;
}

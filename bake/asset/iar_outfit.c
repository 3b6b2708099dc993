#include "bake/asset/iar_outfit.h"

#include <string.h>

#include "core/base/file.h"
#include "core/format/near_names.h"

/* What a viewer can wear. */
enum { MOST_GARMENTS = 60, MOST_ATTACHMENTS = 38 };

typedef enum { MATCH_NONE, MATCH_END_OF_PATH, MATCH_WHOLE } Match;

static Match match_of(const IarOutfit *outfit, const char *name)
{
    Uuid id;
    if (uuid_parse(bytes_of_string(name), &id) && uuid_equal(id, outfit->id))
        return MATCH_WHOLE;
    if (!file_has_suffix(outfit->path, name))
        return MATCH_NONE;
    size_t before = strlen(outfit->path) - strlen(name);
    if (before == 0)
        return MATCH_WHOLE;
    return outfit->path[before - 1] == '/' ? MATCH_END_OF_PATH : MATCH_NONE;
}

static void blame_absence(const Iar *const *archives, size_t count, const char *name, Error *err)
{
    bool are_regions = count > 0;
    NearNames near = {name};
    for (size_t n = 0; n < count; n++) {
        are_regions &= archives[n]->is_region;
        for (size_t i = 0; name && i < archives[n]->listed_count; i++)
            near_names_offer(&near, archives[n]->folders[i].name);
    }
    if (are_regions) {
        error_set(err, ERROR_INVALID, "that is " IAR_REGION_ADVICE);
    } else if (!name) {
        error_set(err, ERROR_INVALID, "the archive has no folder with wearables or objects");
    } else {
        error_set(err, ERROR_INVALID, "no archive has an outfit \"%.200s\"", name);
        near_names_blame(&near, err);
        error_append(err, " (`kiln outfits` and /v1/inspect list them)");
    }
}

typedef struct {
    IarChoice found;
    const IarOutfit *rival; /* that matches as well */
} Search;

static Search search(const Iar *const *archives, size_t count, const char *name, bool dresses)
{
    Search search = {0};
    Match best = MATCH_END_OF_PATH;
    for (size_t n = 0; n < count; n++) {
        const Iar *iar = archives[n];
        for (size_t i = 0; i < (dresses ? iar->dressing_count : iar->folder_count); i++) {
            Match match = match_of(&iar->folders[i], name);
            if (match < best)
                continue;
            search = (Search){{iar, &iar->folders[i]}, match == best ? search.found.folder : NULL};
            best = match;
        }
    }
    return search;
}

IarChoice iar_outfit_find(const Iar *const *archives, size_t count, const char *name, Error *err)
{
    if (strlen(name) > IAR_PATH_LIMIT) {
        error_set(err, ERROR_TOO_LARGE, "the outfit's name is longer than the limit of %d bytes",
                  IAR_PATH_LIMIT);
        return (IarChoice){0};
    }
    Search result = search(archives, count, name, true);
    if (!result.found.folder)
        result = search(archives, count, name, false);
    const IarOutfit *found = result.found.folder;
    if (!found)
        blame_absence(archives, count, name, err);
    else if (result.rival)
        error_set(err, ERROR_INVALID,
                  "\"%s\" could be \"%s\" or \"%s\"; give more of its path, or its id: %s or %s",
                  name, result.rival->path, found->path, uuid_text(result.rival->id).text,
                  uuid_text(found->id).text);
    return err->code ? (IarChoice){0} : result.found;
}

IarChoice iar_outfit_only(const Iar *const *archives, size_t count, Error *err)
{
    bool any_dresses = false;
    for (size_t n = 0; n < count; n++)
        any_dresses |= archives[n]->dressing_count > 0;
    IarChoice first = {0};
    size_t total = 0;
    for (size_t n = 0; n < count; n++) {
        size_t choices = any_dresses ? archives[n]->dressing_count : archives[n]->listed_count;
        if (total == 0 && choices > 0)
            first = (IarChoice){archives[n], archives[n]->folders};
        total += choices;
    }
    if (total == 0)
        blame_absence(archives, count, NULL, err);
    else if (total > 1)
        error_set(err, ERROR_INVALID,
                  "the archive has %zu outfits, so choose one with \"outfit\", such as \"%.80s\"; "
                  "/v1/inspect lists them",
                  total, first.folder->name);
    return total == 1 ? first : (IarChoice){0};
}

static Inventory items_within(Arena *arena, IarChoice choice, Warnings *warnings)
{
    const Iar *iar = choice.archive;
    const char *top = choice.folder->stored_path;
    Inventory items = {0};
    for (const IarOutfit *folder = iar->folders; folder < iar->folders + iar->folder_count;
         folder++) {
        if (strncmp(folder->stored_path, top, strlen(top)) != 0)
            continue;
        for (size_t i = 0; i < folder->items.count; i++)
            *ARENA_APPEND(arena, items.items, items.count) = folder->items.items[i];
        warnings_add_all(warnings, &folder->warnings);
    }
    return items;
}

/* Sub-folders often hold other shapes and skins, and the folder's own win. */
static Inventory prefer_own_body(Arena *arena, const Inventory *all, const Inventory *own)
{
    bool has_own[WEARABLE_TYPE_COUNT] = {0};
    Inventory worn = {0};
    for (size_t i = 0; i < own->count; i++) {
        if (own->items[i].asset_type != ASSET_BODY_PART || own->items[i].type == WEARABLE_NONE)
            continue;
        has_own[own->items[i].type] = true;
        *ARENA_APPEND(arena, worn.items, worn.count) = own->items[i];
    }
    for (const InventoryItem *item = all->items; item != END_OF(all->items, all->count); item++) {
        bool is_body_part = item->asset_type == ASSET_BODY_PART && item->type != WEARABLE_NONE;
        if (!is_body_part || !has_own[item->type])
            *ARENA_APPEND(arena, worn.items, worn.count) = *item;
    }
    return worn;
}

static bool is_more_than_a_viewer_wears(const IarOutfit *outfit)
{
    size_t garments = 0;
    for (size_t i = 0; i < outfit->worn.count; i++)
        garments += outfit->worn.items[i].asset_type == ASSET_CLOTHING;
    return garments > MOST_GARMENTS || outfit->attachments.count > MOST_ATTACHMENTS;
}

IarOutfit iar_outfit_gather(Arena *arena, IarChoice choice)
{
    IarOutfit own = *choice.folder;
    IarOutfit whole = {.warnings.arena = arena};
    Inventory items = items_within(arena, choice, &whole.warnings);
    if (items.count == own.items.count)
        return own;

    Warnings repeated = {.arena = arena};
    Inventory worn = inventory_wear(arena, &items, &choice.archive->items, false, &repeated);
    whole.worn = prefer_own_body(arena, &worn, &own.worn);
    whole.attachments = inventory_attach(arena, &items, &choice.archive->items, &repeated);
    if (own.items.count == 0 || !is_more_than_a_viewer_wears(&whole))
        return whole;

    own.warnings = (Warnings){.arena = arena};
    warnings_add_all(&own.warnings, &choice.folder->warnings);
    warnings_add(&own.warnings, "subfolders_unworn",
                 "the sub-folders of \"%.80s\" are left out: with them it has more than the %d "
                 "garments or %d attachments that a viewer can wear",
                 own.name, MOST_GARMENTS, MOST_ATTACHMENTS);
    return own;
}

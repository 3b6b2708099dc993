#include "daemon/grid/current_outfit.h"

#include <limits.h>
#include <string.h>

#include "core/avatar/inventory.h"
#include "core/format/number.h"

enum { FOLDER_CURRENT_OUTFIT = 46, MOST_READINGS = 3, MOST_LINKS = 1000, MOST_RECORDED_LAYERS = 5 };

typedef struct {
    Grid *grid;
    Arena *arena;
    UuidText agent;
} Inquiry;

static bool blame_grid(Error *err)
{
    err->code = ERROR_GRID;
    return FAIL_IN(err, "the grid's answer makes no sense");
}

/* These services answer 200 even when they refuse. */
static const XmlNode *ask(const Inquiry *inquiry, GridService service, const char *form, Error *err)
{
    GridCall call = {service, service == GRID_AVATAR ? "/avatar" : "/xinventory",
                     "application/x-www-form-urlencoded", bytes_of_string(form)};
    if (!grid_call(inquiry->grid, &call, 1, err))
        return NULL;
    const XmlNode *root = xml_parse(inquiry->arena, call.reply->bytes, "ServerResponse", err);
    shared_release(call.reply);
    if (!root) {
        blame_grid(err);
    } else if (strcmp(xml_child_text(root, "RESULT"), "False") == 0 ||
               strcmp(xml_child_text(root, "result"), "Failure") == 0) {
        error_set(err, ERROR_GRID, "the grid refused %.80s", form);
        return NULL;
    }
    return root;
}

typedef struct {
    Uuid id; /* null if the agent has no such folder */
    int version;
} Folder;

static bool find_folder(const Inquiry *inquiry, Folder *folder, Error *err)
{
    const XmlNode *root =
        ask(inquiry, GRID_INVENTORY,
            arena_printf(inquiry->arena, "METHOD=GETFOLDERFORTYPE&PRINCIPAL=%s&TYPE=%d",
                         inquiry->agent.text, FOLDER_CURRENT_OUTFIT),
            err);
    const XmlNode *node = root ? xml_find(root->children, "folder") : NULL;
    *folder = (Folder){0};
    if (!node)
        return root != NULL;
    return ((uuid_parse(bytes_of_string(xml_child_text(node, "ID")), &folder->id) ||
             FAIL(err, ERROR_GRID, "the folder has no ID")) &&
            number_parse_int(xml_child_text(node, "Version"), 0, INT_MAX, &folder->version, err)) ||
           blame_grid(err);
}

/* An item that is missing is left out, or is the bare text NULL. */
static bool read_items(const Inquiry *inquiry, const XmlNode *list, Inventory *items, Error *err)
{
    for (const XmlNode *item = list ? list->children : NULL; item; item = item->next)
        if (item->children && !inventory_add(items, inquiry->arena, item, err))
            return blame_grid(err);
    return true;
}

static bool fetch_targets(const Inquiry *inquiry, const Inventory *links, Inventory *targets,
                          Error *err)
{
    if (links->count == 0)
        return true;
    if (links->count > MOST_LINKS)
        return FAIL(err, ERROR_TOO_LARGE, "the outfit has more than the limit of %d links",
                    MOST_LINKS);
    Buffer form = {0};
    buffer_printf(&form, "METHOD=GETMULTIPLEITEMS&PRINCIPAL=%s&ITEMS=", inquiry->agent.text);
    for (size_t i = 0; i < links->count; i++)
        buffer_printf(&form, "%s%s", i ? "," : "", uuid_text(links->items[i].asset_id).text);
    buffer_printf(&form, "&COUNT=%zu", links->count);
    const XmlNode *root =
        ask(inquiry, GRID_INVENTORY, (const char *)arena_adopt(inquiry->arena, &form).data, err);
    bool ok = root && read_items(inquiry, root, targets, err);
    inventory_sort(targets);
    return ok;
}

static bool list_links(const Inquiry *inquiry, Folder *folder, Inventory *links, Error *err)
{
    const XmlNode *root =
        ask(inquiry, GRID_INVENTORY,
            arena_printf(inquiry->arena, "METHOD=GETFOLDERCONTENT&PRINCIPAL=%s&FOLDER=%s",
                         inquiry->agent.text, uuid_text(folder->id).text),
            err);
    Inventory all = {0};
    if (!root || !read_items(inquiry, xml_find(root->children, "ITEMS"), &all, err))
        return false;
    for (size_t i = 0; i < all.count; i++)
        if (all.items[i].asset_type == ASSET_LINK)
            *ARENA_APPEND(inquiry->arena, links->items, links->count) = all.items[i];
    return number_parse_int(xml_child_text(root, "VERSION"), 0, INT_MAX, &folder->version, err) ||
           blame_grid(err);
}

static bool wear(Request *request, Inventory worn, Error *err)
{
    for (size_t i = 0; i < worn.count; i++)
        if (!request_add_wearable_id(request, worn.items[i].asset_id, err))
            return false;
    return true;
}

/*
 * The listing is not atomic, so it counts only if the version is the same before, in it and after.
 */
static bool read_folder(const Inquiry *inquiry, Folder before, Request *request, Error *err)
{
    for (int reading = 0; reading < MOST_READINGS; reading++) {
        Folder listed = before;
        Folder after;
        Inventory links = {0};
        Inventory targets = {0};
        if (!list_links(inquiry, &listed, &links, err) ||
            !fetch_targets(inquiry, &links, &targets, err) || !find_folder(inquiry, &after, err))
            return false;
        if (uuid_equal(after.id, before.id) && listed.version == before.version &&
            after.version == before.version) {
            request->cof_version = before.version;
            return wear(request,
                        inventory_wear(inquiry->arena, &links, &targets, &request->warnings), err);
        }
        before = after;
    }
    return FAIL(err, ERROR_BUSY,
                "the agent's Current Outfit folder changed each time that it was read");
}

/*
 * A layer is "item:asset" under "Wearable type:layer". Old records have a pair of keys for each
 * type.
 */
static bool find_layer(Arena *arena, const XmlNode *record, WearableType type, int layer,
                       InventoryItem *item)
{
    static const char *const old_names[] = {"Body",       "Skin",       "Hair",  "Eyes",   "Shirt",
                                            "Pants",      "Shoes",      "Socks", "Jacket", "Gloves",
                                            "UnderShirt", "UnderPants", "Skirt"};
    Bytes ids = bytes_of_string(
        xml_child_text(record, arena_printf(arena, "Wearable_x0020_%d_x003A_%d", type, layer)));
    if (ids.size == 0 && layer == 0 && (size_t)type < COUNT_OF(old_names))
        ids = bytes_of_string(arena_printf(
            arena, "%s:%s", xml_child_text(record, arena_printf(arena, "%sItem", old_names[type])),
            xml_child_text(record, arena_printf(arena, "%sAsset", old_names[type]))));
    *item = (InventoryItem){0};
    if (!uuid_parse(bytes_first(ids, UUID_TEXT_LENGTH), &item->id))
        return false;
    if (!uuid_parse(bytes_after(ids, UUID_TEXT_LENGTH + 1), &item->asset_id))
        item->asset_id = (Uuid){0};
    return !uuid_is_null(item->id) || !uuid_is_null(item->asset_id);
}

static bool wear_layers(const Inquiry *inquiry, const Inventory *layers, Request *request,
                        Error *err)
{
    Inventory links = {0};
    Inventory targets = {0};
    for (size_t i = 0; i < layers->count; i++)
        if (uuid_is_null(layers->items[i].asset_id))
            ARENA_APPEND(inquiry->arena, links.items, links.count)->asset_id = layers->items[i].id;
    if (grid_has(inquiry->grid, GRID_INVENTORY) && !fetch_targets(inquiry, &links, &targets, err))
        return false;
    for (size_t i = 0; i < layers->count; i++) {
        const InventoryItem *layer = &layers->items[i];
        const InventoryItem *item =
            uuid_is_null(layer->asset_id) ? inventory_find(&targets, layer->id) : layer;
        if (!item)
            warnings_add(&request->warnings, "broken_link",
                         "the avatar record names item %s, which does not exist",
                         uuid_text(layer->id).text);
        else if (!request_add_wearable_id(request, item->asset_id, err))
            return false;
    }
    return true;
}

static bool read_avatar_record(const Inquiry *inquiry, Request *request, Error *err)
{
    const XmlNode *root = NULL;
    if (grid_has(inquiry->grid, GRID_AVATAR) &&
        !(root = ask(inquiry, GRID_AVATAR,
                     arena_printf(inquiry->arena,
                                  "VERSIONMIN=0&VERSIONMAX=0&METHOD=getavatar&UserID=%s",
                                  inquiry->agent.text),
                     err)))
        return false;
    const XmlNode *record = root ? xml_find(root->children, "result") : NULL;
    Inventory layers = {0};
    InventoryItem item;
    for (WearableType type = 0; record && type < WEARABLE_TYPE_COUNT; type++)
        for (int layer = 0; layer < OUTFIT_GARMENT_LIMIT; layer++)
            if (find_layer(inquiry->arena, record, type, layer, &item))
                *ARENA_APPEND(inquiry->arena, layers.items, layers.count) = item;
    if (layers.count == 0)
        return FAIL(err, ERROR_NOT_FOUND, "the grid has no outfit for agent %s",
                    inquiry->agent.text);
    warnings_add(
        &request->warnings, "avatar_service",
        "the agent has no Current Outfit folder, so its avatar record is used, which lacks "
        "physics, universals and more than %d layers of a type",
        MOST_RECORDED_LAYERS);
    request->cof_version = REQUEST_NO_VERSION;
    return wear_layers(inquiry, &layers, request, err);
}

bool current_outfit_read(Grid *grid, Uuid agent, Request *request, Error *err)
{
    if (!grid_has(grid, GRID_INVENTORY) && !grid_has(grid, GRID_AVATAR))
        return FAIL(err, ERROR_NO_GRID, "no grid is configured: set grid_url");
    Inquiry inquiry = {grid, arena_new(), uuid_text(agent)};
    Folder folder = {0};
    bool ok = (!grid_has(grid, GRID_INVENTORY) || find_folder(&inquiry, &folder, err)) &&
              (uuid_is_null(folder.id) ? read_avatar_record(&inquiry, request, err)
                                       : read_folder(&inquiry, folder, request, err));
    arena_free(inquiry.arena);
    return ok;
}

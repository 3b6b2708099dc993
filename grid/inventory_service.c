#include "grid/inventory_service.h"

#include <limits.h>
#include <string.h>

#include "core/format/number.h"

enum { FOLDER_CURRENT_OUTFIT = 46, ITEMS_AT_ONCE = 1000 };

static bool read_version(const char *text, int *version, Error *err)
{
    if (!number_parse_int(text, 0, INT_MAX, version, err))
        return robust_blame(err);
    return true;
}

/* No node is no folder. */
static bool read_folder(const XmlNode *node, InventoryFolder *folder, Error *err)
{
    *folder = (InventoryFolder){.is_twin = folder->is_twin, .count = folder->count};
    if (!node)
        return true;
    if (!uuid_parse(bytes_of_string(xml_child_text(node, "ID")), &folder->id)) {
        error_set(err, ERROR_GRID, "the folder has no ID");
        return robust_blame(err);
    }
    return read_version(xml_child_text(node, "Version"), &folder->version, err);
}

static const XmlNode *ask_for_folder(const Inquiry *inquiry, const InventoryFolder *folder,
                                     Error *err)
{
    UuidText agent = uuid_text(inquiry->agent);
    const char *form =
        folder->is_twin
            ? arena_printf(inquiry->arena, "METHOD=GETFOLDER&PRINCIPAL=%s&ID=%s", agent.text,
                           uuid_text(folder->id).text)
            : arena_printf(inquiry->arena, "METHOD=GETFOLDERFORTYPE&PRINCIPAL=%s&TYPE=%d",
                           agent.text, FOLDER_CURRENT_OUTFIT);
    return robust_ask(inquiry, GRID_INVENTORY, form, err);
}

static const XmlNode *ask_for_content(const Inquiry *inquiry, Uuid folder, Error *err)
{
    const char *form =
        arena_printf(inquiry->arena, "METHOD=GETFOLDERCONTENT&PRINCIPAL=%s&FOLDER=%s",
                     uuid_text(inquiry->agent).text, uuid_text(folder).text);
    return robust_ask(inquiry, GRID_INVENTORY, form, err);
}

static bool choose_lowest(const Inquiry *inquiry, Uuid root, InventoryFolder *folder, Error *err)
{
    const XmlNode *reply = ask_for_content(inquiry, root, err);
    if (!reply)
        return false;
    const XmlNode *folders = xml_find(reply->children, "FOLDERS");
    size_t count = 0;
    for (const XmlNode *node = folders ? folders->children : NULL; node; node = node->next) {
        if (strtol(xml_child_text(node, "Type"), NULL, 10) != FOLDER_CURRENT_OUTFIT)
            continue;
        InventoryFolder twin = {.is_twin = true};
        if (!read_folder(node, &twin, err))
            return false;
        if (memcmp(twin.id.bytes, folder->id.bytes, sizeof twin.id.bytes) < 0)
            *folder = twin;
        count++;
    }
    folder->count = count;
    return true;
}

/* A root with thousands of loose items is past the limits of a reply, and must not cost a bake. */
static void look_for_twin(Inquiry inquiry, Uuid root, InventoryFolder *folder)
{
    Error ignored = {0};
    inquiry.arena = arena_new_scratch(inquiry.arena);
    choose_lowest(&inquiry, root, folder, &ignored);
    error_clear(&ignored);
    arena_free(inquiry.arena);
}

bool inventory_service_find_outfit(const Inquiry *inquiry, InventoryFolder *folder, Error *err)
{
    *folder = (InventoryFolder){0};
    const XmlNode *reply = ask_for_folder(inquiry, folder, err);
    if (!reply)
        return false;
    const XmlNode *node = xml_find(reply->children, "folder");
    if (!read_folder(node, folder, err))
        return false;
    Uuid root;
    if (node && uuid_parse(bytes_of_string(xml_child_text(node, "ParentID")), &root))
        look_for_twin(*inquiry, root, folder);
    return true;
}

bool inventory_service_read_again(const Inquiry *inquiry, InventoryFolder *folder, Error *err)
{
    const XmlNode *reply = ask_for_folder(inquiry, folder, err);
    if (!reply)
        return false;
    return read_folder(xml_find(reply->children, "folder"), folder, err);
}

/* An item that is missing is left out, or is the bare text NULL. */
static bool read_items(Arena *arena, const XmlNode *list, Inventory *items, Error *err)
{
    for (const XmlNode *item = list ? list->children : NULL; item; item = item->next) {
        if (!item->children)
            continue;
        if (!inventory_add(items, arena, item, err))
            return robust_blame(err);
    }
    return true;
}

bool inventory_service_list_links(const Inquiry *inquiry, InventoryFolder *folder, Inventory *links,
                                  Error *err)
{
    const XmlNode *root = ask_for_content(inquiry, folder->id, err);
    if (!root)
        return false;
    Inventory all = {0};
    if (!read_items(inquiry->arena, xml_find(root->children, "ITEMS"), &all, err))
        return false;
    for (size_t i = 0; i < all.count; i++)
        if (all.items[i].asset_type == ASSET_LINK)
            *ARENA_APPEND(inquiry->arena, links->items, links->count) = all.items[i];
    return read_version(xml_child_text(root, "VERSION"), &folder->version, err);
}

static bool fetch_some(const Inquiry *inquiry, const InventoryItem *links, size_t count,
                       Inventory *targets, Error *err)
{
    Buffer form = {0};
    buffer_printf(&form,
                  "METHOD=GETMULTIPLEITEMS&PRINCIPAL=%s&ITEMS=", uuid_text(inquiry->agent).text);
    for (size_t i = 0; i < count; i++)
        buffer_printf(&form, "%s%s", i ? "," : "", uuid_text(links[i].asset_id).text);
    buffer_printf(&form, "&COUNT=%zu", count);
    const XmlNode *root = robust_ask(inquiry, GRID_INVENTORY, buffer_string(&form), err);
    buffer_free(&form);
    if (!root)
        return false;
    return read_items(inquiry->arena, root, targets, err);
}

bool inventory_service_fetch_targets(const Inquiry *inquiry, const Inventory *links,
                                     Inventory *targets, Error *err)
{
    for (size_t first = 0; first < links->count; first += ITEMS_AT_ONCE) {
        size_t count = MIN(links->count - first, ITEMS_AT_ONCE);
        if (!fetch_some(inquiry, links->items + first, count, targets, err))
            return false;
    }
    return true;
}

#include "grid/library.h"

#include <string.h>

#include "core/base/file.h"

#define STOCK_ITEM(kind, type_, name_, item, asset)                                               \
    {                                                                                             \
        .id = UUID_INIT item, .asset_id = UUID_INIT asset, .asset_type = (kind),                  \
        .inventory_type = INVENTORY_WEARABLE, .type = (type_), .name = (name_), .description = "" \
    }

static const InventoryItem stock_items[] = {
    STOCK_ITEM(ASSET_BODY_PART, WEARABLE_SHAPE, "Shape",
               (0x66c41e39, 0x38f9, 0xf75a, 0x024e, 0x585989bfaba9),
               (0x66c41e39, 0x38f9, 0xf75a, 0x024e, 0x585989bfab73)),
    STOCK_ITEM(ASSET_BODY_PART, WEARABLE_SKIN, "Skin",
               (0x77c41e39, 0x38f9, 0xf75a, 0x024e, 0x585989bfabc9),
               (0x77c41e39, 0x38f9, 0xf75a, 0x024e, 0x585989bbabbb)),
    STOCK_ITEM(ASSET_BODY_PART, WEARABLE_HAIR, "Hair",
               (0xd342e6c1, 0xb9d2, 0x11dc, 0x95ff, 0x0800200c9a66),
               (0xd342e6c0, 0xb9d2, 0x11dc, 0x95ff, 0x0800200c9a66)),
    STOCK_ITEM(ASSET_BODY_PART, WEARABLE_EYES, "Default Eyes",
               (0xcdc31054, 0xeed8, 0x4021, 0x994f, 0x4e0c6e861b50),
               (0x4bb6fa4d, 0x1cd2, 0x498a, 0xa84c, 0x95c1a0e745a7)),
    STOCK_ITEM(ASSET_CLOTHING, WEARABLE_SHIRT, "Shirt",
               (0x77c41e39, 0x38f9, 0xf75a, 0x0000, 0x585989bf0000),
               (0x00000000, 0x38f9, 0x1111, 0x024e, 0x222222111110)),
    STOCK_ITEM(ASSET_CLOTHING, WEARABLE_PANTS, "Pants",
               (0x77c41e39, 0x38f9, 0xf75a, 0x0000, 0x5859892f1111),
               (0x00000000, 0x38f9, 0x1111, 0x024e, 0x222222111120)),
};

Inventory library_default_outfit(void)
{
    return (Inventory){(InventoryItem *)stock_items, COUNT_OF(stock_items)};
}

/* These files are Nini's: sections of <Key Name="..." Value="..."/>. */
static const XmlNode *read_sections(Arena *arena, const char *path, Error *err)
{
    const Blob *file = shared_give(arena, file_read(path, err));
    if (!file)
        return NULL;
    const XmlNode *root = xml_parse(arena, file->bytes, "Nini", err);
    if (!root)
        error_prefix(err, "%s", path);
    return root;
}

static const char *value_of(const XmlNode *section, const char *name, const char *otherwise)
{
    XML_EACH (key, section, "Key") {
        const char *found = xml_attribute(key, "Name");
        const char *value = xml_attribute(key, "Value");
        if (found && value && strcmp(found, name) == 0)
            return value;
    }
    return otherwise;
}

static bool add_item(Arena *arena, const XmlNode *section, Inventory *library, Error *err)
{
    const char *asset_type = value_of(section, "assetType", value_of(section, "inventoryType", ""));
    uint8_t type = (uint8_t)strtol(value_of(section, "flags", ""), NULL, 10);
    InventoryItem item = {
        .asset_type = (int)strtol(asset_type, NULL, 10),
        .inventory_type = INVENTORY_WEARABLE,
        .type = type < WEARABLE_TYPE_COUNT ? (WearableType)type : WEARABLE_NONE,
        .name = value_of(section, "name", ""),
        .description = "",
    };
    if (item.asset_type != ASSET_CLOTHING && item.asset_type != ASSET_BODY_PART)
        return true;
    const char *id = value_of(section, "inventoryID", "");
    if (!uuid_parse(bytes_of_string(id), &item.id))
        return FAIL(err, ERROR_INVALID, "line %d: inventoryID is not a UUID", section->line);
    if (!uuid_parse(bytes_of_string(value_of(section, "assetID", id)), &item.asset_id))
        return FAIL(err, ERROR_INVALID, "line %d: assetID is not a UUID", section->line);
    *ARENA_APPEND(arena, library->items, library->count) = item;
    return true;
}

static bool add_items(Arena *arena, const char *path, Inventory *library, Error *err)
{
    const XmlNode *root = read_sections(arena, path, err);
    if (!root)
        return false;
    XML_EACH (section, root, "Section") {
        if (!add_item(arena, section, library, err))
            return FAIL_IN(err, "%s", path);
    }
    return true;
}

static bool add_libraries(Arena *arena, const char *path, Inventory *library, Error *err)
{
    const XmlNode *root = read_sections(arena, path, err);
    if (!root)
        return false;
    int folder_length = (int)(file_base_name(path) - path);
    XML_EACH (section, root, "Section") {
        const char *name = value_of(section, "itemsFile", NULL);
        if (!name)
            continue;
        char *items = arena_printf(arena, "%.*s%s", *name == '/' ? 0 : folder_length, path, name);
        for (char *slash = items; (slash = strchr(slash, '\\'));)
            *slash = '/';
        if (!add_items(arena, items, library, err))
            return false;
    }
    return true;
}

bool library_load(Arena *arena, const char *const *paths, size_t count, Inventory *library,
                  Error *err)
{
    *library = (Inventory){0};
    for (size_t i = 0; i < count; i++) {
        if (!add_libraries(arena, paths[i], library, err)) {
            err->code = ERROR_USAGE;
            return FAIL_IN(err, "library");
        }
    }

    /* A grid may have given a stock item another asset. */
    inventory_sort(library);
    Inventory own = *library;
    for (size_t i = 0; i < COUNT_OF(stock_items); i++)
        if (!inventory_find(&own, stock_items[i].id))
            *ARENA_APPEND(arena, library->items, library->count) = stock_items[i];
    inventory_sort(library);
    return true;
}

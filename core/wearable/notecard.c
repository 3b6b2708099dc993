#include "core/wearable/notecard.h"

#include <string.h>

#include "core/format/json.h"
#include "core/format/llsd.h"
#include "core/format/text.h"

/* What a viewer shows of a notecard, and so what people copy, has no wrapper. */
static const char *read_bare_text(char *text, Error *err)
{
    char *end = strrchr(text, '>');
    if (!end || !strstr(text, "</llsd")) {
        error_set(err, ERROR_INVALID, "the notecard is cut short");
        return NULL;
    }
    end[1] = '\0';
    return text;
}

/* The stated length is not used: it is wrong once an editor has changed the line ends. */
static const char *read_text(Arena *arena, Bytes file, Error *err)
{
    char *whole = text_decode(arena, file, err);
    if (!whole)
        return NULL;
    whole = text_trim(whole);
    if (*whole == '<')
        return read_bare_text(whole, err);
    char *header = strstr(whole, "Text length");
    char *text = header ? strchr(header, '\n') : NULL;
    char *end = text ? strrchr(text, '}') : NULL;
    if (!end) {
        error_set(err, ERROR_INVALID, "the notecard is cut short");
        return NULL;
    }
    *end = '\0';
    return text + 1;
}

static InventoryItem item_of(const json_t *entry)
{
    return (InventoryItem){json_get_uuid(entry, "item"), json_get_uuid(entry, "asset"),
                           .type = WEARABLE_NONE};
}

/* There is an array for each type. */
static void read_wearables(Arena *arena, const json_t *types, size_t first_type, Inventory *worn)
{
    for (size_t i = 0; i < json_array_size(types) && first_type + i < WEARABLE_TYPE_COUNT; i++) {
        const json_t *layers = json_array_get(types, i);
        for (size_t layer = 0; layer < json_array_size(layers); layer++) {
            InventoryItem item = item_of(json_array_get(layers, layer));
            item.type = (WearableType)(first_type + i);
            if (!uuid_is_null(item.asset_id))
                *ARENA_APPEND(arena, worn->items, worn->count) = item;
        }
    }
}

static void read_attachments(Arena *arena, const json_t *entries, Inventory *worn)
{
    for (size_t i = 0; i < json_array_size(entries); i++) {
        const json_t *entry = json_array_get(entries, i);
        InventoryItem item = item_of(entry);
        item.point = (int)(json_get_integer(entry, "point") & INVENTORY_POINT_MASK);
        *ARENA_APPEND(arena, worn->items, worn->count) = item;
    }
}

static bool read_textures(const json_t *appearance, TextureEntry *entry, Error *err)
{
    const json_t *packed = json_object_get(appearance, "te8");
    if (packed)
        return texture_entry_parse(json_bytes(packed), entry, err);
    const json_t *ids = json_object_get(appearance, "textures");
    for (size_t face = 0; face < MIN(json_array_size(ids), FACE_COUNT); face++)
        uuid_parse(json_bytes(json_array_get(ids, face)), &entry->faces[face]);
    return true;
}

bool notecard_parse(Arena *arena, Bytes file, Notecard *notecard, Error *err)
{
    *notecard = (Notecard){read_text(arena, file, err), .textures = texture_entry_blank()};
    if (!notecard->text)
        return false;
    notecard->is_appearance =
        strstr(notecard->text, "<llsd") && strstr(notecard->text, ">visualparams<");
    if (!notecard->is_appearance)
        return true;
    const json_t *appearance = llsd_parse_xml(arena, bytes_of_string(notecard->text), err);
    if (!appearance)
        return FAIL_IN(err, "the notecard's text");

    const json_t *old_types = json_object_get(appearance, "wearables");
    read_wearables(arena, old_types, 0, &notecard->wearables);
    read_wearables(arena, json_object_get(appearance, "wrbls8"), json_array_size(old_types),
                   &notecard->wearables);
    read_attachments(arena, json_object_get(appearance, "attachments"), &notecard->attachments);
    notecard->visual_params = json_bytes(json_object_get(appearance, "visualparams"));
    return read_textures(appearance, &notecard->textures, err);
}

#include "daemon/routes/viewer_capability.h"

#include <limits.h>

#include "core/format/json.h"
#include "core/format/llsd.h"
#include "daemon/http/problem.h"
#include "daemon/routes/request_reader.h"

enum { SNIFFED_BYTES = 100, HTTP_FIRST_FAULT = 500, MOST_WEARING = 256 };

bool viewer_is_asking(const Exchange *exchange)
{
    return exchange_has_type(exchange, EXCHANGE_LLSD_TYPE) ||
           bytes_contain(bytes_first(exchange->body, SNIFFED_BYTES), "<llsd");
}

/* A viewer that does not know its folder's version has -1 for it. */
static bool read_version(const json_t *body, int *version, Error *err)
{
    const json_t *posted = json_object_get(body, "cof_version");
    if (!posted || json_is_null(posted))
        return true;
    if (!json_is_integer(posted))
        return FAIL(err, ERROR_INVALID, "cof_version must be an integer");
    *version = (int)CLAMP(json_integer_value(posted), REQUEST_NO_VERSION, INT_MAX);
    return true;
}

static bool read_layer(const json_t *entry, InventoryItem *layer, Error *err)
{
    const json_t *type = json_object_get(entry, "type");
    json_int_t number = json_is_integer(type) ? json_integer_value(type) : WEARABLE_NONE;
    if (number < 0 || number >= WEARABLE_TYPE_COUNT)
        return FAIL(err, ERROR_INVALID, "type must be an integer from 0 to %d",
                    WEARABLE_TYPE_COUNT - 1);
    layer->type = (WearableType)number;
    if (!uuid_parse(json_bytes(json_object_get(entry, "item_id")), &layer->id))
        return FAIL(err, ERROR_INVALID, "item_id must be a UUID");
    return true;
}

static bool read_wearing(Arena *arena, const json_t *body, Inventory *wearing, Error *err)
{
    const json_t *list = json_object_get(body, "wearing");
    if (!list)
        return true;
    if (!json_is_array(list) || json_array_size(list) > MOST_WEARING)
        return FAIL(err, ERROR_INVALID, "wearing must be an array of at most %d layers",
                    MOST_WEARING);
    for (size_t i = 0; i < json_array_size(list); i++) {
        InventoryItem *layer = ARENA_APPEND(arena, wearing->items, wearing->count);
        if (!read_layer(json_array_get(list, i), layer, err))
            return FAIL_IN(err, "wearing[%zu]", i);
    }
    return true;
}

static bool read_body(Exchange *exchange, int *version, Inventory *wearing, Error *err)
{
    if (exchange->body.size == 0)
        return true;
    const json_t *body = llsd_parse_xml(exchange->arena, exchange->body, err);
    if (!body)
        return false;
    if (!json_is_object(body) && !json_is_null(body))
        return FAIL(err, ERROR_INVALID, "the body must be an LLSD map");
    if (!read_version(body, version, err))
        return false;
    return read_wearing(exchange->arena, body, wearing, err);
}

Request *viewer_read_request(Exchange *exchange, Inventory *wearing, Error *err)
{
    *wearing = (Inventory){0};
    Request *request = request_reader_read_query(exchange, err);
    if (!request)
        return NULL;
    if (!read_body(exchange, &request->cof_version, wearing, err))
        return NULL;
    if (!exchange_query(exchange, "missing_textures"))
        request->missing = MISSING_SUBSTITUTE;
    request->garment_limit = OUTFIT_GARMENT_LIMIT;
    return request;
}

static json_t *textures_by_face(const json_t *document)
{
    const json_t *bakes = json_object_get(document, "bakes");
    json_t *textures = json_array();
    for (int face = 0; face < FACE_COUNT; face++) {
        Slot slot = slot_of_face(face);
        Uuid id = TEXTURE_DEFAULT_AVATAR;
        if (slot != SLOT_NONE)
            id = json_get_uuid(json_object_get(bakes, slot_info(slot)->name), "id");
        json_array_append_new(textures, json_uuid(id));
    }
    return textures;
}

static json_t *describe_grid_outfit(const CurrentOutfit *outfit)
{
    json_t *items = json_array();
    for (size_t i = 0; i < outfit->listed.count; i++) {
        const InventoryItem *item = &outfit->listed.items[i];
        if (item->type != WEARABLE_NONE)
            json_array_append_new(items, json_pack("{si so so}", "type", item->type, "item_id",
                                                   json_uuid(item->id), "asset_id",
                                                   json_uuid(item->asset_id)));
    }
    return json_pack("{so si so}", "folder_id", json_uuid(outfit->folder_id), "version",
                     outfit->version, "items", items);
}

void viewer_add_reply(json_t *document, const CurrentOutfit *outfit, int posted_version,
                      bool provisional)
{
    json_object_set_new(document, "grid_outfit", describe_grid_outfit(outfit));
    json_object_set_new(document, "success", json_true());
    json_object_set_new(document, "textures", textures_by_face(document));
    json_object_set_new(document, "provisional", json_boolean(provisional));
    if (posted_version != REQUEST_NO_VERSION)
        json_object_set_new(document, "cof_version", json_integer(posted_version));
}

/* What is missing fails a viewer only if the query asked for that. */
void viewer_ask_to_retry(Error *err)
{
    bool as_asked = err->code == ERROR_MISSING_TEXTURE || err->code == ERROR_MISSING_ASSET ||
                    err->code == ERROR_INCOMPLETE;
    if (!as_asked && problem_status(err->code) < HTTP_FIRST_FAULT)
        err->code = ERROR_UNAVAILABLE;
}

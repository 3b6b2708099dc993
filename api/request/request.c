#include "api/request/request.h"

#include <limits.h>
#include <string.h>

#include "bake/asset/filetype.h"
#include "bake/compose/recipe.h"
#include "bake/plan/plan.h"
#include "core/format/json.h"
#include "core/format/near_names.h"
#include "core/format/number.h"
#include "core/wire/message.h"

enum { PORTRAIT_SIZE = 512 };

Request *request_new(Arena *arena)
{
    Request *request = ARENA_NEW(arena, Request);
    request->arena = request->warnings.arena = arena;
    request->garment_limit = OUTFIT_GARMENT_LIMIT;
    request->cof_version = REQUEST_NO_VERSION;
    request->messages.serial = 1;
    request->scene.camera.width = request->scene.camera.height = PORTRAIT_SIZE;
    return request;
}

static bool has_room(size_t count, size_t limit, const char *what, Error *err)
{
    if (count >= limit)
        return FAIL(err, ERROR_TOO_LARGE, "more than the limit of %zu %s in a request", limit,
                    what);
    return true;
}

static bool add_wearable(Request *request, RequestWearable entry, Error *err)
{
    if (!has_room(request->wearable_count, REQUEST_WEARABLE_LIMIT, "wearables", err))
        return false;
    *ARENA_APPEND(request->arena, request->wearables, request->wearable_count) = entry;
    return true;
}

bool request_add_wearable_id(Request *request, Uuid asset_id, Error *err)
{
    return add_wearable(request, (RequestWearable){NULL, asset_id, WEARABLE_NONE}, err);
}

bool request_add_item(Request *request, const InventoryItem *item, Error *err)
{
    const char *name = item->name ? arena_string(request->arena, item->name) : NULL;
    RequestWearable entry = {NULL, item->asset_id, item->type, item->id, name};
    return add_wearable(request, entry, err);
}

bool request_add_wearable(Request *request, Bytes file, Uuid asset_id, Error *err)
{
    Wearable *wearable = wearable_parse(request->arena, file, err);
    if (!wearable)
        return false;
    wearable->asset_id = asset_id;
    return add_wearable(request, (RequestWearable){wearable, asset_id, wearable->type}, err);
}

bool request_add_wearables_update(Request *request, Bytes message, Error *err)
{
    /* Second Life sends this item and three more as a placeholder. */
    static const Uuid dummy_item = UUID_INIT(0xdb5a4e5f, 0x9da3, 0x44c8, 0x992d, 0x1181c5795498);
    const json_t *blocks = message_read(request->arena, "AgentWearablesUpdate", message, err);
    if (!blocks)
        return false;
    const json_t *entries = json_object_get(blocks, "WearableData");
    for (size_t i = 0; i < json_array_size(entries); i++) {
        const json_t *entry = json_array_get(entries, i);
        if (uuid_equal(json_get_uuid(entry, "ItemID"), dummy_item))
            return FAIL(err, ERROR_INVALID, "the message lists placeholder items, not an outfit");
        json_int_t type = json_get_integer(entry, "WearableType");
        RequestWearable wearable = {
            .asset_id = json_get_uuid(entry, "AssetID"),
            .type = type < WEARABLE_TYPE_COUNT ? (WearableType)type : WEARABLE_NONE,
        };
        if (uuid_is_null(wearable.asset_id))
            continue;
        if (!add_wearable(request, wearable, err))
            return false;
    }
    return true;
}

bool request_add_archetype(Request *request, Bytes file, Error *err)
{
    if (!has_room(request->archetype_file_count, REQUEST_ARCHETYPE_LIMIT, "archetype files", err))
        return false;
    const Genepool *pool = archetype_parse(request->arena, file, err);
    if (pool)
        *ARENA_APPEND(request->arena, request->archetype_files, request->archetype_file_count) =
            pool;
    return pool != NULL;
}

static const Blob *find_asset(const Request *request, Uuid id)
{
    for (size_t i = 0; i < request->asset_count; i++)
        if (uuid_equal(request->assets[i].id, id))
            return request->assets[i].file;
    return NULL;
}

bool request_add_asset(Request *request, Uuid id, const Blob *file, Error *err)
{
    const Blob *earlier = find_asset(request, id);
    if (earlier) {
        if (!digest_equal(earlier->digest, file->digest))
            return FAIL(err, ERROR_INVALID, "two different files have the id %s",
                        uuid_text(id).text);
        return true;
    }
    if (!has_room(request->asset_count, REQUEST_TEXTURE_LIMIT, "textures", err))
        return false;
    *ARENA_APPEND(request->arena, request->assets, request->asset_count) =
        (RequestAsset){id, shared_give(request->arena, shared_retain(file))};
    return true;
}

AttachmentSpec *request_add_attachment(Request *request, Uuid asset_id, Error *err)
{
    if (!has_room(request->attachment_count, REQUEST_ATTACHMENT_LIMIT, "attachments", err))
        return NULL;
    AttachmentSpec *attachment =
        ARENA_APPEND(request->arena, request->attachments, request->attachment_count);
    *attachment = (AttachmentSpec){.asset_id = asset_id};
    return attachment;
}

static bool attach_file(Request *request, Uuid id, const Blob *file, Error *err)
{
    AttachmentSpec *attachment = request_add_attachment(request, id, err);
    if (!attachment)
        return false;
    attachment->implied = true;
    return request_add_asset(request, id, file, err);
}

/* An outfit that lists too many is no fault of the caller. */
void request_add_attached_items(Request *request, const Inventory *items)
{
    for (const InventoryItem *item = items->items; item != END_OF(items->items, items->count);
         item++) {
        if (request->attachment_count == REQUEST_ATTACHMENT_LIMIT) {
            warnings_add(&request->warnings, "missing_attachment",
                         "attachments past the limit of %d are left out", REQUEST_ATTACHMENT_LIMIT);
            return;
        }
        const char *name = item->name ? arena_string(request->arena, item->name) : NULL;
        *ARENA_APPEND(request->arena, request->attachments, request->attachment_count) =
            (AttachmentSpec){item->asset_id, item->id, name, .is_item = true, .point = item->point};
    }
}

bool request_set_notecard(Request *request, Uuid id, const Blob *file, Error *err)
{
    if (request->notecard_file || !uuid_is_null(request->notecard_id))
        return FAIL(err, ERROR_INVALID, "a request takes only one notecard");
    request->notecard_id = id;
    request->notecard_file = shared_give(request->arena, shared_retain(file));
    return true;
}

bool request_add_pose(Request *request, RequestPose pose, Error *err)
{
    RequestScene *scene = &request->scene;
    if (!has_room(scene->pose_count, REQUEST_POSE_LIMIT, "poses", err))
        return false;
    request_note_field(request, "poses");
    shared_give(request->arena, shared_retain(pose.file));
    *ARENA_APPEND(request->arena, scene->poses, scene->pose_count) = pose;
    return true;
}

void request_note_field(Request *request, const char *key)
{
    for (size_t i = 0; i < request->field_count; i++)
        if (strcmp(request->fields[i], key) == 0)
            return;
    *ARENA_APPEND(request->arena, request->fields, request->field_count) = key;
}

RequestWearable *request_lift_wearables(Request *request, size_t *count)
{
    RequestWearable *lifted = request->wearables;
    *count = request->wearable_count;
    request->wearables = NULL;
    request->wearable_count = 0;
    return lifted;
}

void request_put_back_wearables(Request *request, const RequestWearable *wearables, size_t count)
{
    for (size_t i = 0; i < count; i++)
        *ARENA_APPEND(request->arena, request->wearables, request->wearable_count) = wearables[i];
}

bool request_moves_sliders(const Request *request)
{
    return request->param_count > 0 || request->slider_count > 0;
}

bool request_has_outfit(const Request *request)
{
    return request->wearable_count > 0 || request->archetype_file_count > 0 ||
           request->archetype_name || request->notecard_file || !uuid_is_null(request->notecard_id);
}

static bool add_archive(Request *request, const Blob *file, Error *err)
{
    if (!has_room(request->archive_count, REQUEST_ARCHIVE_LIMIT, "inventory archives", err))
        return false;
    const Iar *iar = iar_read(request->arena, file->bytes, err);
    if (iar)
        *ARENA_APPEND(request->arena, request->archives, request->archive_count) = iar;
    return iar != NULL;
}

static bool add_file(Request *request, const char *name, const Blob *file, Error *err)
{
    Uuid id;
    bool has_id = uuid_from_file_name(name, &id);
    Filetype type = filetype_of(file->bytes);
    if (type == FILETYPE_WEARABLE)
        return request_add_wearable(request, file->bytes, has_id ? id : (Uuid){0}, err);
    if (type == FILETYPE_ARCHETYPE)
        return request_add_archetype(request, file->bytes, err);
    if (type == FILETYPE_ARCHIVE)
        return add_archive(request, file, err);
    if (type == FILETYPE_NOTECARD)
        return request_set_notecard(request, (Uuid){0}, file, err);
    if (type == FILETYPE_MESH || type == FILETYPE_OBJECT)
        return attach_file(request, has_id ? id : digest_uuid(file->digest), file, err);
    if (filetype_is_pose(type))
        return request_add_pose(request, (RequestPose){.name = name, .file = file}, err);
    if (type == FILETYPE_MESSAGE)
        return request_add_wearables_update(request, file->bytes, err);
    bool is_supply = type == FILETYPE_IMAGE || type == FILETYPE_MATERIAL;
    if (is_supply && has_id)
        return request_add_asset(request, id, file, err);
    if (is_supply)
        return FAIL(err, ERROR_INVALID, "a %s's file must be named by its asset id",
                    type == FILETYPE_IMAGE ? "texture" : "material");
    return filetype_refuse(
        file->bytes,
        "a wearable (\"LLWearable version\" on line 1), an archetype (<linden_genepool>), a mesh "
        "asset, an object, a notecard, an inventory archive, an animation or an image",
        err);
}

bool request_add_file(Request *request, const char *name, const Blob *file, Error *err)
{
    if (!add_file(request, name, file, err))
        return FAIL_IN(err, "%s", name);
    return true;
}

bool request_add_param(Request *request, const char *id, float value, Error *err)
{
    if (!has_room(request->param_count, WEARABLE_PARAM_LIMIT, "params", err))
        return false;
    WearableParam *param = ARENA_APPEND(request->arena, request->params, request->param_count);
    param->value = value;
    if (number_parse_int(id, 0, INT_MAX, &param->id, err))
        return true;
    error_append(err, "; to move a slider by its name, use \"sliders\" or --slider");
    return false;
}

bool request_add_slider(Request *request, const char *name, float position, Error *err)
{
    if (!has_room(request->slider_count, WEARABLE_PARAM_LIMIT, "sliders", err))
        return false;
    if (strlen(name) > NEAR_NAMES_BYTES)
        return FAIL(err, ERROR_TOO_LARGE, "the name is longer than the limit of %d bytes",
                    NEAR_NAMES_BYTES);
    if (position < 0 || position > SLIDER_SCALE)
        return FAIL(err, ERROR_INVALID, "a slider goes from 0 to %d", SLIDER_SCALE);
    *ARENA_APPEND(request->arena, request->sliders, request->slider_count) =
        (RequestSlider){arena_string(request->arena, name), position};
    return true;
}

bool request_set_resolution(Request *request, const char *text, Error *err)
{
    if (strcmp(text, "auto") == 0) {
        request->resolution = RESOLUTION_AUTO;
        return true;
    }
    int size = 0;
    bool in_range = number_parse_int(text, RECIPE_SMALLEST, RECIPE_LARGEST, &size, err);
    if (!in_range || size & (size - 1))
        return FAIL(err, ERROR_INVALID,
                    "\"%.40s\" is neither auto nor a power of two from %d to %d", text,
                    RECIPE_SMALLEST, RECIPE_LARGEST);
    request->resolution = size;
    return true;
}

static bool fetch_own(void *self, const Uuid *ids, size_t count, Blob **found, Error *err)
{
    (void)err;
    for (size_t i = 0; i < count; i++)
        found[i] = shared_retain(find_asset(self, ids[i]));
    return true;
}

const Assets *request_assets(const Request *request, const Assets *others)
{
    Assets *assets = ARENA_NEW(request->arena, Assets);
    assets_add(assets, request->arena, (AssetSource){fetch_own, (void *)request});
    for (size_t i = 0; i < request->archive_count; i++)
        assets_add(assets, request->arena, iar_source(request->archives[i]));
    assets_add_all(assets, request->arena, others);
    return assets;
}

void request_note_gap(Request *request, Uuid asset_id)
{
    size_t count = request->substituted_count;
    if (!uuid_is_null(asset_id) && uuid_find(request->substituted, count, asset_id) == count)
        *ARENA_APPEND(request->arena, request->substituted, request->substituted_count) = asset_id;
}

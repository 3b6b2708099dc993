#include "api/document/document.h"

#include "api/request/fields.h"
#include "core/format/json.h"
#include "core/wire/cache_id.h"

json_t *document_character(const Character *character)
{
    return json_pack("{ss sb}", "digest", digest_text(character->digest).text, "starter",
                     character->definition.is_starter);
}

json_t *document_warnings(const Warnings *warnings)
{
    json_t *list = json_array();
    for (size_t i = 0; i < warnings->count; i++)
        json_array_append_new(list, json_pack("{ss so}", "code", warnings->items[i].code, "detail",
                                              json_text(warnings->items[i].detail)));
    return list;
}

static void add_links(json_t *entry, const Bake *bake, Slot slot, DocumentLinks links)
{
    UuidText id = uuid_text(bake->id);
    const char *prefix = links.url_prefix ? links.url_prefix : "";
    const char *stem = links.url_prefix ? id.text : slot_info(slot)->name;
    for (Output output = 0; output < OUTPUT_COUNT; output++) {
        const OutputInfo *info = output_info(output);
        if (links.outputs >> output & 1)
            json_object_set_new(entry, info->key,
                                json_sprintf("%s%s%s", prefix, stem, info->suffix));
    }
}

/* Where a wearable came without its asset id, the bake's own id serves: it changes as often. */
static void add_cache_id(json_t *entry, const Appearance *appearance, Slot slot)
{
    const Bake *bake = &appearance->bakes[slot];
    Uuid id = bake->id;
    CacheIdResult result = cache_id_of(appearance->avatar, slot, &id);
    if (result == CACHE_ID_MADE || (result == CACHE_ID_UNKNOWN && bake->state != BAKE_UNUSED))
        json_object_set_new(entry, "cache_id", json_uuid(id));
}

static json_t *describe_layers(const Appearance *appearance, Slot slot)
{
    Uuid source = appearance->bakes[slot].source;
    if (!uuid_is_null(source))
        return json_pack("[{ss so}]", "name", "stored bake", "texture", json_uuid(source));
    size_t count;
    const PlannedLayer *layers = plan_layers(appearance->arena, appearance->avatar, slot, &count);
    json_t *list = json_array();
    for (const PlannedLayer *at = layers; count-- > 0; at++)
        json_array_append_new(
            list, json_pack("{so so* so*}", "name", json_text(at->layer->name), "wearable",
                            at->wearable ? json_text(at->wearable->name) : NULL, "texture",
                            face_has_image(at->texture) ? json_uuid(at->texture) : NULL));
    return list;
}

static json_t *describe_bake(const Request *request, const Appearance *appearance, Slot slot,
                             DocumentLinks links)
{
    static const char *const states[] = {
        [BAKE_UNUSED] = "unused", [BAKE_INVISIBLE] = "invisible", [BAKE_BAKED] = "baked"};
    const Bake *bake = &appearance->bakes[slot];
    json_t *entry =
        json_pack("{ss so* si}", "state", states[bake->state], "id",
                  appearance->has_ids ? json_uuid(bake->id) : NULL, "face", slot_info(slot)->face);
    if (appearance->has_ids && bake->state == BAKE_BAKED) {
        json_object_set_new(entry, "width", json_integer(bake->recipe->size));
        add_links(entry, bake, slot, links);
        if (request->layers)
            json_object_set_new(entry, "layers", describe_layers(appearance, slot));
    }
    if (appearance->has_ids)
        add_cache_id(entry, appearance, slot);
    return entry;
}

static json_t *describe_texture_entry(const Appearance *appearance)
{
    TextureEntry entry = appearance_texture_entry(appearance);
    Buffer packed = {0};
    texture_entry_write(&packed, &entry);
    return json_base64(arena_adopt(appearance->arena, &packed));
}

/* The inventory items that are worn, as a simulator keeps them. */
static void add_worn_items(json_t *document, const Request *request)
{
    json_t *list = json_array();
    for (size_t i = 0; i < request->wearable_count; i++) {
        const RequestWearable *entry = &request->wearables[i];
        WearableType type = entry->wearable ? entry->wearable->type : entry->type;
        bool is_worn = entry->wearable || !wearable_type_is_body_part(type);
        bool is_known = !uuid_is_null(entry->item_id) && !uuid_is_null(entry->asset_id);
        if (is_worn && is_known && type != WEARABLE_NONE)
            json_array_append_new(list, json_pack("{si so so}", "type", type, "item_id",
                                                  json_uuid(entry->item_id), "asset_id",
                                                  json_uuid(entry->asset_id)));
    }
    if (json_array_size(list) > 0)
        json_object_set(document, "worn", list);
    json_decref(list);
}

static void add_substituted(json_t *document, const Request *request)
{
    if (request->substituted_count == 0)
        return;
    json_t *ids = json_array();
    for (size_t i = 0; i < request->substituted_count; i++)
        json_array_append_new(ids, json_uuid(request->substituted[i]));
    json_object_set_new(document, "missing_assets", ids);
}

static json_t *describe_joints(const Figure *figure)
{
    const Skeleton *skeleton = &figure->appearance->avatar->character->skeleton;
    json_t *joints = json_object();
    for (size_t i = 0; i < skeleton->count; i++) {
        const ShapedJoint *joint = &figure->proportions->joints[i];
        json_object_set_new(joints, skeleton->joints[i].name,
                            json_pack("{so so}", "position", json_vector(joint->position), "scale",
                                      json_vector(joint->scale)));
    }
    return joints;
}

static void add_attachments(json_t *document, const Figure *figure)
{
    if (figure->worn.count == 0)
        return;
    json_t *list = json_array();
    for (size_t i = 0; i < figure->worn.count; i++)
        json_array_append_new(list, fields_describe_attachment(&figure->worn.items[i]));
    json_object_set_new(document, "attachments", list);
}

json_t *document_of(const Request *request, const Figure *figure, DocumentLinks links)
{
    const Appearance *appearance = figure->appearance;
    const Avatar *avatar = appearance->avatar;
    json_t *document = json_pack(
        "{so so so so ss}", "character", document_character(avatar->character), "visual_params",
        json_byte_array(avatar->vector), "size", json_vector(figure->proportions->size), "height",
        json_float(figure->proportions->height), "sex", param_sex_name(avatar->sex));
    if (appearance->has_ids)
        json_object_set_new(document, "texture_entry", describe_texture_entry(appearance));

    if (request->cof_version != REQUEST_NO_VERSION)
        json_object_set_new(document, "cof_version", json_integer(request->cof_version));

    json_t *bakes = json_object();
    for (Slot slot = 0; slot < SLOT_COUNT; slot++)
        json_object_set_new(bakes, slot_info(slot)->name,
                            describe_bake(request, appearance, slot, links));
    json_object_set_new(document, "bakes", bakes);
    add_worn_items(document, request);
    add_substituted(document, request);
    json_object_set_new(document, "warnings", document_warnings(&request->warnings));
    add_attachments(document, figure);
    if (request->joints)
        json_object_set_new(document, "joints", describe_joints(figure));
    return document;
}

void document_add_files(json_t *document, const Appearance *appearance, unsigned outputs)
{
    for (Slot slot = 0; slot < SLOT_COUNT; slot++) {
        json_t *entry = json_object_get(json_object_get(document, "bakes"), slot_info(slot)->name);
        for (Output output = 0; output < OUTPUT_COUNT; output++) {
            const Blob *file = appearance->bakes[slot].files[output];
            if (!file || !(outputs >> output & 1))
                continue;
            const char *key =
                arena_printf(appearance->arena, "%s_base64", output_info(output)->key);
            json_object_set_new(entry, key, json_base64(file->bytes));
        }
    }
}

void document_add_warnings(json_t *document, const Warnings *warnings)
{
    json_t *more = document_warnings(warnings);
    json_array_extend(json_object_get(document, "warnings"), more);
    json_decref(more);
}

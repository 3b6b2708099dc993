#include "api/inspect/formats.h"
#include "core/base/cursor.h"
#include "core/format/base64.h"
#include "core/format/json.h"
#include "core/wire/message.h"
#include "core/wire/texture_entry.h"

static const char *name_of_face(json_int_t face)
{
    Slot slot = slot_of_face((int)face);
    return slot == SLOT_NONE ? face_name((int)face) : slot_info(slot)->name;
}

/* The starter's params are not the ones that any viewer sends, so its names would mislead. */
static void name_params(json_t *params, const Definition *definition)
{
    if (definition->is_starter && json_array_size(params) != definition->vector_size)
        return;
    size_t n = 0;
    for (size_t i = 0; i < definition->param_count && n < json_array_size(params); i++) {
        const Param *param = definition->params[i];
        if (!param_is_transmitted(param))
            continue;
        json_t *entry = json_array_get(params, n++);
        uint8_t byte = (uint8_t)json_get_integer(entry, "ParamValue");
        json_object_update_new(entry, json_pack("{si so so}", "id", param->id, "name",
                                                json_text(param->name), "value",
                                                json_float(param_from_byte(param, byte))));
    }
}

static void name_wearable_data(json_t *entries)
{
    for (size_t i = 0; i < json_array_size(entries); i++) {
        json_t *entry = json_array_get(entries, i);
        json_int_t type = json_get_integer(entry, "WearableType");
        const char *name = json_object_get(entry, "WearableType")
                               ? wearable_type_name(type < WEARABLE_TYPE_COUNT ? (WearableType)type
                                                                               : WEARABLE_NONE)
                               : name_of_face(json_get_integer(entry, "TextureIndex"));
        json_object_set_new(entry, "name", name ? json_string(name) : json_null());
    }
}

static bool list_faces(Arena *arena, json_t *object_data, Error *err)
{
    Buffer decoded = {0};
    base64_parse(json_bytes(json_object_get(object_data, "TextureEntry")), &decoded, err);
    Bytes packed = arena_adopt(arena, &decoded);
    TextureEntry entry;
    if (packed.size == 0)
        return true;
    if (!texture_entry_parse(packed, &entry, err))
        return false;
    json_t *faces = json_array();
    for (int face = 0; face < FACE_COUNT; face++)
        json_array_append_new(faces,
                              json_pack("{si ss so}", "face", face, "name", name_of_face(face),
                                        "id", json_uuid(entry.faces[face])));
    json_object_set_new(object_data, "faces", faces);
    return true;
}

static json_t *describe_header(const Packet *packet)
{
    json_t *acks = json_array();
    for (Cursor in = {.rest = packet->acks}; in.rest.size > 0;)
        json_array_append_new(acks, json_integer(cursor_be(&in, 4)));
    return json_pack("{si sI sb sb sb so}", "number", packet->number, "sequence",
                     (json_int_t)packet->sequence, "zero_coded", packet->flags & PACKET_ZERO_CODED,
                     "reliable", packet->flags & PACKET_RELIABLE, "resent",
                     packet->flags & PACKET_RESENT, "acks", acks);
}

json_t *inspect_message(Arena *arena, const Character *character, const char *name, Bytes file,
                        Error *err)
{
    Packet packet;
    bool framed = !name || packet_recognises(file);
    if (framed && !packet_parse(arena, file, &packet, err))
        return NULL;
    if (!name && !(name = message_name(packet.number))) {
        error_set(err, ERROR_INVALID, "message %u is not one of the appearance messages",
                  packet.number);
        return NULL;
    }
    json_t *blocks = message_read(arena, name, file, err);
    if (!blocks)
        return NULL;
    if (!list_faces(arena, json_object_get(blocks, "ObjectData"), err))
        return NULL;
    name_params(json_object_get(blocks, "VisualParam"), &character->definition);
    name_wearable_data(json_object_get(blocks, "WearableData"));
    return json_pack("{ss ss so* sO}", "format", "message", "message", name, "packet",
                     framed ? describe_header(&packet) : NULL, "blocks", blocks);
}

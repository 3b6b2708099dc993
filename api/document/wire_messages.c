#include "api/document/wire_messages.h"

#include "core/format/json.h"
#include "core/wire/message.h"

/* Old clients know the params with ids below 10000, which come first. */
enum { LEGACY_VECTOR_SIZE = 218, CLIENT_BAKE_VERSION = 0, SERVER_BAKE_VERSION = 1 };

static json_t *vector_of(const json_t *document, bool legacy)
{
    json_t *vector = json_copy(json_object_get(document, "visual_params"));
    while (legacy && json_array_size(vector) > LEGACY_VECTOR_SIZE)
        json_array_remove(vector, json_array_size(vector) - 1);
    return vector;
}

static const json_t *bake_of(const json_t *document, Slot slot)
{
    return json_object_get(json_object_get(document, "bakes"), slot_info(slot)->name);
}

/* The blocks that both messages have. */
static json_t *common_blocks(const json_t *document, const json_t *vector, const Request *request)
{
    json_t *params = json_array();
    for (size_t i = 0; i < json_array_size(vector); i++)
        json_array_append_new(params, json_pack("{sO}", "ParamValue", json_array_get(vector, i)));
    return json_give(request->arena,
                     json_pack("{s{sO*} so}", "ObjectData", "TextureEntry",
                               json_object_get(document, "texture_entry"), "VisualParam", params));
}

/* The sender of this message has its bakes in the grid's asset service, not at a bake service. */
static const json_t *client_vector(const json_t *document, const Character *character,
                                   const Request *request)
{
    const Definition *definition = &character->definition;
    json_t *vector = json_give(request->arena, vector_of(document, request->legacy_params));
    size_t at = definition_vector_index(definition, PARAM_ID_APPEARANCE_VERSION);
    if (at < json_array_size(vector) && json_array_size(vector) == definition->vector_size)
        json_array_set_new(vector, at, json_integer(CLIENT_BAKE_VERSION));
    return vector;
}

/* Viewers add Hover as they draw, so the size that a simulator gets is without it. */
static json_t *client_size(const json_t *document)
{
    json_t *size = json_copy(json_object_get(document, "size"));
    json_array_set(size, 2, json_object_get(document, "height"));
    return size;
}

static json_t *agent_set_appearance(const json_t *document, const Character *character,
                                    const Request *request)
{
    json_t *cache_ids = json_array();
    for (Slot slot = 0; slot < SLOT_COUNT; slot++) {
        json_t *id = json_object_get(bake_of(document, slot), "cache_id");
        if (id)
            json_array_append_new(cache_ids, json_pack("{sO si}", "CacheID", id, "TextureIndex",
                                                       slot_info(slot)->face));
    }
    const RequestMessages *from = &request->messages;
    const json_t *vector = client_vector(document, character, request);
    json_t *blocks = common_blocks(document, vector, request);
    json_object_update_new(blocks, json_pack("{s{so so sI so} so}", "AgentData", "AgentID",
                                             json_uuid(from->agent_id), "SessionID",
                                             json_uuid(from->session_id), "SerialNum",
                                             (json_int_t)from->serial, "Size",
                                             client_size(document), "WearableData", cache_ids));
    return blocks;
}

static json_t *avatar_appearance(const json_t *document, const Request *request)
{
    const json_t *vector = json_give(request->arena, vector_of(document, request->legacy_params));
    json_t *blocks = common_blocks(document, vector, request);
    json_t *hover = json_vec3((Vec3){0, 0, request->messages.hover});
    json_object_update_new(blocks,
                           json_pack("{s{so} s[{si sI}] s[{so}] s[]}", "Sender", "ID",
                                     json_uuid(request->messages.agent_id), "AppearanceData",
                                     "AppearanceVersion", SERVER_BAKE_VERSION, "CofVersion",
                                     json_get_integer(document, "cof_version"), "AppearanceHover",
                                     "HoverHeight", hover, "AttachmentBlock"));
    return blocks;
}

static bool add_message(Arena *arena, json_t *messages, const char *name, const json_t *blocks,
                        Error *err)
{
    Packet packet;
    if (!message_build(arena, name, blocks, &packet, err))
        return false;
    Buffer framed = {0};
    packet_write(&framed, &packet);
    json_object_set_new(messages, name,
                        json_pack("{so so}", "body", json_base64(packet.body), "packet",
                                  json_base64(arena_adopt(arena, &framed))));
    return true;
}

void wire_messages_add_legacy_vector(json_t *document)
{
    json_object_set_new(document, "legacy_visual_params", vector_of(document, true));
}

bool wire_messages_add(json_t *document, const Character *character, const Request *request,
                       Error *err)
{
    json_t *messages = json_object();
    json_object_set_new(document, "messages", messages);
    const json_t *from_client = agent_set_appearance(document, character, request);
    if (!add_message(request->arena, messages, "AgentSetAppearance", from_client, err))
        return false;
    const json_t *from_region = avatar_appearance(document, request);
    return add_message(request->arena, messages, "AvatarAppearance", from_region, err);
}

static Uuid cached_texture(const json_t *document, const json_t *question)
{
    Slot slot = slot_of_face((int)json_get_integer(question, "TextureIndex"));
    const json_t *bake = slot == SLOT_NONE ? NULL : bake_of(document, slot);
    Uuid id = json_get_uuid(bake, "id");
    bool hit = face_has_image(id) &&
               json_equal(json_object_get(bake, "cache_id"), json_object_get(question, "ID"));
    return hit ? id : (Uuid){0};
}

bool wire_messages_answer_cached_textures(Arena *arena, const json_t *document, Bytes query,
                                          Buffer *out, Error *err)
{
    json_t *blocks = message_read(arena, "AgentCachedTexture", query, err);
    if (!blocks)
        return false;
    const json_t *entries = json_object_get(blocks, "WearableData");
    for (size_t i = 0; i < json_array_size(entries); i++) {
        json_t *entry = json_array_get(entries, i);
        json_object_set_new(entry, "TextureID", json_uuid(cached_texture(document, entry)));
    }
    Packet packet;
    if (!message_build(arena, "AgentCachedTextureResponse", blocks, &packet, err))
        return false;
    if (packet_recognises(query))
        packet_write(out, &packet);
    else
        buffer_add(out, packet.body.data, packet.body.size);
    return true;
}

#include "core/wire/message.h"

#include <string.h>

#include "core/base/cursor.h"
#include "core/format/base64.h"
#include "core/format/json.h"
#include "core/format/near_names.h"

typedef enum {
    FIELD_UUID,
    FIELD_BOOL,
    FIELD_U8,
    FIELD_U32,
    FIELD_S32,
    FIELD_VECTOR,
    FIELD_VAR1,
    FIELD_VAR2
} FieldType;

typedef struct {
    const char *name;
    FieldType type;
} Field;

enum { SINGLE, REPEATED, MOST_FIELDS = 4, MOST_BLOCKS = 6 };

typedef struct {
    const char *name;
    int count;
    Field fields[MOST_FIELDS + 1];
} Block;

typedef struct {
    const char *name;
    uint16_t number;
    uint8_t flags;
    Block blocks[MOST_BLOCKS + 1];
} Template;

/* clang-format off */
#define IDS {"AgentID", FIELD_UUID}, {"SessionID", FIELD_UUID}

static const Template templates[] = {
    {"AgentSetAppearance", 84, PACKET_ZERO_CODED, {
        {"AgentData", SINGLE, {IDS, {"SerialNum", FIELD_U32}, {"Size", FIELD_VECTOR}}},
        {"WearableData", REPEATED, {{"CacheID", FIELD_UUID}, {"TextureIndex", FIELD_U8}}},
        {"ObjectData", SINGLE, {{"TextureEntry", FIELD_VAR2}}},
        {"VisualParam", REPEATED, {{"ParamValue", FIELD_U8}}}}},
    {"AvatarAppearance", 158, PACKET_ZERO_CODED, {
        {"Sender", SINGLE, {{"ID", FIELD_UUID}, {"IsTrial", FIELD_BOOL}}},
        {"ObjectData", SINGLE, {{"TextureEntry", FIELD_VAR2}}},
        {"VisualParam", REPEATED, {{"ParamValue", FIELD_U8}}},
        {"AppearanceData", REPEATED,
            {{"AppearanceVersion", FIELD_U8}, {"CofVersion", FIELD_S32}, {"Flags", FIELD_U32}}},
        {"AppearanceHover", REPEATED, {{"HoverHeight", FIELD_VECTOR}}},
        {"AttachmentBlock", REPEATED, {{"ID", FIELD_UUID}, {"AttachmentPoint", FIELD_U8}}}}},
    {"AgentWearablesRequest", 381, 0, {
        {"AgentData", SINGLE, {IDS}}}},
    {"AgentWearablesUpdate", 382, PACKET_ZERO_CODED, {
        {"AgentData", SINGLE, {IDS, {"SerialNum", FIELD_U32}}},
        {"WearableData", REPEATED,
            {{"ItemID", FIELD_UUID}, {"AssetID", FIELD_UUID}, {"WearableType", FIELD_U8}}}}},
    {"AgentIsNowWearing", 383, PACKET_ZERO_CODED, {
        {"AgentData", SINGLE, {IDS}},
        {"WearableData", REPEATED, {{"ItemID", FIELD_UUID}, {"WearableType", FIELD_U8}}}}},
    {"AgentCachedTexture", 384, 0, {
        {"AgentData", SINGLE, {IDS, {"SerialNum", FIELD_S32}}},
        {"WearableData", REPEATED, {{"ID", FIELD_UUID}, {"TextureIndex", FIELD_U8}}}}},
    {"AgentCachedTextureResponse", 385, 0, {
        {"AgentData", SINGLE, {IDS, {"SerialNum", FIELD_S32}}},
        {"WearableData", REPEATED,
            {{"TextureID", FIELD_UUID}, {"TextureIndex", FIELD_U8}, {"HostName", FIELD_VAR1}}}}},
};
/* clang-format on */

const char *message_name(uint16_t number)
{
    for (size_t i = 0; i < COUNT_OF(templates); i++)
        if (templates[i].number == number)
            return templates[i].name;
    return NULL;
}

static const Template *find_template(const char *name, Error *err)
{
    NearNames near = {name};
    for (size_t i = 0; i < COUNT_OF(templates); i++) {
        if (strcmp(templates[i].name, name) == 0)
            return &templates[i];
    }
    for (size_t i = 0; i < COUNT_OF(templates); i++)
        near_names_offer(&near, templates[i].name);
    error_set(err, ERROR_INVALID, "\"%.40s\" is not one of the appearance messages", name);
    near_names_blame(&near, err);
    return NULL;
}

static json_t *read_field(Cursor *in, FieldType type)
{
    Uuid id;
    float vector[3];
    switch (type) {
    case FIELD_UUID:
        cursor_read(in, &id, sizeof id);
        return json_uuid(id);
    case FIELD_BOOL:
        return json_boolean(cursor_u8(in));
    case FIELD_U8:
        return json_integer(cursor_u8(in));
    case FIELD_U32:
        return json_integer(cursor_le(in, 4));
    case FIELD_S32:
        return json_integer((int32_t)cursor_le(in, 4));
    case FIELD_VECTOR:
        for (int axis = 0; axis < 3; axis++)
            vector[axis] = cursor_f32(in);
        return json_vector(vector);
    default:
        return json_base64(cursor_take(in, cursor_le(in, type == FIELD_VAR1 ? 1 : 2)));
    }
}

static json_t *read_fields(Cursor *in, const Block *block)
{
    json_t *fields = json_object();
    for (const Field *field = block->fields; field->name; field++)
        json_object_set_new(fields, field->name, read_field(in, field->type));
    return fields;
}

static json_t *read_block(Cursor *in, const Block *block)
{
    if (block->count == SINGLE)
        return read_fields(in, block);
    json_t *list = json_array();
    for (int count = in->rest.size > 0 ? cursor_u8(in) : 0; count > 0; count--)
        json_array_append_new(list, read_fields(in, block));
    return list;
}

static bool find_body(Arena *arena, const Template *template, Bytes *bytes, Error *err)
{
    Packet packet;
    if (!packet_recognises(*bytes))
        return true;
    if (!packet_parse(arena, *bytes, &packet, err))
        return false;
    *bytes = packet.body;
    if (packet.number != template->number)
        return FAIL(err, ERROR_INVALID, "the packet holds message %u, not %s (%u)", packet.number,
                    template->name, template->number);
    return true;
}

/* Bytes after the last block are ignored: later templates add blocks there. */
json_t *message_read(Arena *arena, const char *name, Bytes bytes, Error *err)
{
    const Template *template = find_template(name, err);
    if (!template)
        return NULL;
    if (!find_body(arena, template, &bytes, err))
        return NULL;
    json_t *blocks = json_give(arena, json_object());
    Cursor in = {.rest = bytes};
    for (const Block *block = template->blocks; block->name; block++) {
        json_object_set_new(blocks, block->name, read_block(&in, block));
        if (in.overrun) {
            error_set(err, ERROR_INVALID, "%s is cut short in its %s block", name, block->name);
            return NULL;
        }
    }
    return blocks;
}

static bool write_variable(Buffer *out, int length_size, const json_t *value, Error *err)
{
    Buffer content = {0};
    bool ok = base64_parse(json_bytes(value), &content, err);
    if (ok && content.size >> (8 * length_size) != 0)
        ok = FAIL(err, ERROR_TOO_LARGE, "too long");
    buffer_add_le(out, (uint32_t)content.size, length_size);
    buffer_add(out, content.data, content.size);
    buffer_free(&content);
    return ok;
}

static bool write_field(Buffer *out, const Field *field, const json_t *fields, Error *err)
{
    const json_t *value = json_object_get(fields, field->name);
    Uuid id;
    switch (field->type) {
    case FIELD_UUID:
        id = json_get_uuid(fields, field->name);
        buffer_add(out, &id, sizeof id);
        return true;
    case FIELD_BOOL:
        buffer_add_u8(out, json_is_true(value));
        return true;
    case FIELD_U8:
    case FIELD_U32:
    case FIELD_S32:
        buffer_add_le(out, (uint32_t)json_integer_value(value), field->type == FIELD_U8 ? 1 : 4);
        return true;
    case FIELD_VECTOR:
        for (size_t axis = 0; axis < 3; axis++)
            buffer_add_f32(out, (float)json_number_value(json_array_get(value, axis)));
        return true;
    default:
        if (!write_variable(out, field->type == FIELD_VAR1 ? 1 : 2, value, err))
            return FAIL_IN(err, "%s", field->name);
        return true;
    }
}

static bool write_block(Buffer *out, const Block *block, const json_t *value, Error *err)
{
    size_t count = block->count == SINGLE ? 1 : json_array_size(value);
    if (count > UINT8_MAX)
        return FAIL(err, ERROR_TOO_LARGE, "%zu %s blocks do not fit in a message", count,
                    block->name);
    if (block->count == REPEATED)
        buffer_add_u8(out, (unsigned)count);
    for (size_t i = 0; i < count; i++)
        for (const Field *field = block->fields; field->name; field++)
            if (!write_field(out, field, block->count == SINGLE ? value : json_array_get(value, i),
                             err))
                return false;
    return true;
}

bool message_build(Arena *arena, const char *name, const json_t *blocks, Packet *packet, Error *err)
{
    const Template *template = find_template(name, err);
    if (!template)
        return false;
    Buffer body = {0};
    size_t needed = 0;
    bool ok = true;
    for (const Block *block = template->blocks; ok && block->name; block++) {
        const json_t *value = json_object_get(blocks, block->name);
        ok = write_block(&body, block, value, err);
        needed = value || block->count == SINGLE ? body.size : needed;
    }
    *packet = (Packet){
        .flags = template->flags | PACKET_RELIABLE,
        .number = template->number,
        .body = bytes_first(arena_adopt(arena, &body), needed),
    };
    return ok;
}

#include "body/attachment/object.h"

#include <limits.h>
#include <string.h>
#include <strings.h>

#include "body/attachment/extra_params.h"
#include "core/format/base64.h"
#include "core/format/json.h"
#include "core/format/llsd.h"
#include "core/format/number.h"
#include "core/wearable/inventory.h"

#define FARTHEST 1e5F /* metres */

/* The first error stands, and reading goes on, so that a part is checked once. */
typedef struct {
    Arena *arena, *scratch;
    Object *object;
    Error *err;
} Reader;

/* Names recur further down, in what a part contains, so only direct children are looked at. */
static const XmlNode *child_of(const XmlNode *parent, const char *name)
{
    return parent ? xml_find(parent->children, name) : NULL;
}

static const char *text_of(const XmlNode *parent, const char *name)
{
    return parent ? xml_child_text(parent, name) : "";
}

static int read_int(Reader *reader, const XmlNode *parent, const char *name, int usual)
{
    const XmlNode *node = child_of(parent, name);
    if (!node || !*node->text || reader->err->code)
        return usual;
    int value = usual;
    if (!number_parse_int(node->text, -UINT16_MAX, INT_MAX, &value, reader->err))
        error_prefix(reader->err, "line %d: <%s>", node->line, name);
    return value;
}

/* Scripts can leave NaN in a part, and OpenSim saves it. */
static float read_axis(Reader *reader, const XmlNode *vector, const char *axis, float usual)
{
    const XmlNode *node = vector ? vector->children : NULL;
    while (node && strcasecmp(node->name, axis) != 0)
        node = node->next;
    if (!node || strstr(node->text, "NaN") || strstr(node->text, "Infinity") || reader->err->code)
        return usual;
    float value = usual;
    if (!number_parse_float(node->text, &value, reader->err))
        error_prefix(reader->err, "line %d: <%s>", node->line, vector->name);
    return CLAMP(value, -FARTHEST, FARTHEST);
}

static Vec3 read_vector(Reader *reader, const XmlNode *node, float usual)
{
    Vec3 vector;
    vector.x = read_axis(reader, node, "X", usual);
    vector.y = read_axis(reader, node, "Y", usual);
    vector.z = read_axis(reader, node, "Z", usual);
    return vector;
}

static Quat read_rotation(Reader *reader, const XmlNode *node)
{
    Vec3 axis = read_vector(reader, node, 0);
    return quat_unit((Quat){axis.x, axis.y, axis.z, read_axis(reader, node, "W", 1)});
}

static Bytes read_base64(Reader *reader, const XmlNode *parent, const char *name)
{
    const XmlNode *node = child_of(parent, name);
    if (!node || reader->err->code)
        return (Bytes){0};
    Buffer content = {0};
    if (!base64_parse(bytes_of_string(node->text), &content, reader->err))
        error_prefix(reader->err, "line %d: <%s>", node->line, name);
    return arena_adopt(reader->scratch, &content);
}

static PrimShape read_shape(Reader *reader, const XmlNode *shape)
{
    PrimNumbers numbers = {.profile_curve = 1, .scale_x = 100, .scale_y = 100};
    const struct {
        const char *name;
        int *value;
    } fields[] = {
        {"ProfileCurve", &numbers.profile_curve},
        {"ProfileBegin", &numbers.profile_begin},
        {"ProfileEnd", &numbers.profile_end},
        {"ProfileHollow", &numbers.profile_hollow},
        {"PathCurve", &numbers.path_curve},
        {"PathBegin", &numbers.path_begin},
        {"PathEnd", &numbers.path_end},
        {"PathScaleX", &numbers.scale_x},
        {"PathScaleY", &numbers.scale_y},
        {"PathShearX", &numbers.shear_x},
        {"PathShearY", &numbers.shear_y},
        {"PathTaperX", &numbers.taper_x},
        {"PathTaperY", &numbers.taper_y},
        {"PathTwistBegin", &numbers.twist_begin},
        {"PathTwist", &numbers.twist},
        {"PathRadiusOffset", &numbers.radius_offset},
        {"PathRevolutions", &numbers.revolutions},
        {"PathSkew", &numbers.skew},
    };
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        *fields[i].value = read_int(reader, shape, fields[i].name, *fields[i].value);
    return prim_shape_of(&numbers);
}

/* Elements repeat ExtraParams, and may be stale, so they count only where it is absent. */
static void read_sculpt_elements(Reader *reader, const XmlNode *shape, Part *part)
{
    const XmlNode *map = child_of(shape, "SculptTexture");
    if (!map || strcasecmp(text_of(shape, "SculptEntry"), "true") != 0)
        return;
    Uuid id;
    if (uuid_parse(bytes_of_string(map->children ? map->children->text : map->text), &id))
        extra_params_set_sculpt(part, id, read_int(reader, shape, "SculptType", 0));
}

static bool names_material(const json_t *id, Uuid material)
{
    Uuid parsed;
    if (uuid_parse(json_bytes(id), &parsed))
        return uuid_equal(parsed, material);
    return bytes_equal(json_bytes(id), (Bytes){(const uint8_t *)&material, sizeof material});
}

/* Other add-ons keep data here too, so what cannot be read is no fault of the part. */
static void read_own_materials(Reader *reader, const XmlNode *node, Part *part)
{
    const XmlNode *llsd = child_of(child_of(node, "DynAttrs"), "llsd");
    if (!llsd)
        return;
    Error ignored = {0};
    const json_t *store =
        json_object_get(llsd_read_xml(reader->scratch, llsd, &ignored), "OpenSim");
    error_clear(&ignored);
    const json_t *list = json_object_get(json_object_get(store, "Materials"), "Materials");
    for (PartFace *face = part->faces; face < part->faces + PRIM_MOST_FACES; face++) {
        for (size_t i = 0; i < json_array_size(list) && !face->own_material; i++) {
            const json_t *entry = json_array_get(list, i);
            if (!names_material(json_object_get(entry, "ID"), face->entry.material))
                continue;
            MaterialAsset *material = ARENA_NEW(reader->arena, MaterialAsset);
            *material = material_asset_read_old(json_object_get(entry, "Material"));
            face->own_material = material;
        }
    }
}

static void read_faces(Reader *reader, const XmlNode *shape, Part *part)
{
    TextureFace entries[PRIM_MOST_FACES];
    texture_entry_read_faces(read_base64(reader, shape, "TextureEntry"), entries, PRIM_MOST_FACES);
    for (size_t i = 0; i < PRIM_MOST_FACES; i++)
        part->faces[i].entry = entries[i];

    Cursor in = {.rest = read_base64(reader, shape, "MatOvrd")};
    for (int left = cursor_u8(&in); left > 0 && !in.overrun; left--) {
        size_t face = cursor_u8(&in);
        Bytes changes = cursor_take(&in, cursor_le(&in, 2));
        if (face < PRIM_MOST_FACES)
            part->faces[face].pbr_changes = bytes_of_string(arena_copy(reader->arena, changes));
    }
}

/* While an object is worn, its position is on the point. Otherwise it is somewhere in a region. */
static void read_saved_place(Reader *reader, const XmlNode *root, const XmlNode *shape)
{
    int state = read_int(reader, shape, "State", 0) & INVENTORY_POINT_MASK;
    Object *object = reader->object;
    object->saved_point =
        state ? state : read_int(reader, shape, "LastAttachPoint", 0) & INVENTORY_POINT_MASK;
    object->saved_position =
        read_vector(reader, child_of(root, state ? "GroupPosition" : "AttachedPos"), 0);
}

/* WhiteCore keeps the place in elements of its own, and writes none of OpenSim's AttachedPos. */
static void read_whitecores_place(Reader *reader, const XmlNode *root)
{
    int point = read_int(reader, root, "SavedAttachmentPoint", 0) & INVENTORY_POINT_MASK;
    const XmlNode *position = child_of(root, "SavedAttachedPos");
    if (!point || !position || child_of(root, "AttachedPos"))
        return;
    reader->object->saved_point = point;
    reader->object->saved_position = read_vector(reader, position, 0);
}

static bool read_part(Reader *reader, const XmlNode *node)
{
    Object *object = reader->object;
    const XmlNode *shape = child_of(node, "Shape");
    const XmlNode *scale = child_of(node, "Scale");
    if (!shape)
        return FAIL(reader->err, ERROR_INVALID, "line %d: a part has no <Shape>", node->line);
    Part *part = &object->parts[object->part_count++];
    part->name = arena_printf(reader->arena, "%.255s", text_of(node, "Name"));
    part->scale = read_vector(reader, scale ? scale : child_of(shape, "Scale"), 0.5F);
    part->offset = read_vector(reader, child_of(node, "OffsetPosition"), 0);
    part->rotation = read_rotation(reader, child_of(node, "RotationOffset"));
    part->shape = read_shape(reader, shape);
    part->flexi = FLEXI_DEFAULT;
    read_faces(reader, shape, part);
    read_own_materials(reader, node, part);

    Bytes extra = read_base64(reader, shape, "ExtraParams");
    bool is_animated = extra_params_read(extra, part);
    if (extra.size == 0)
        read_sculpt_elements(reader, shape, part);
    if (part == object->parts) {
        object->is_animated = is_animated;
        read_saved_place(reader, node, shape);
        read_whitecores_place(reader, node);
    }
    return !reader->err->code;
}

/* Inventories wrap each part in one more element, and region archives do not. */
static const XmlNode *unwrap(const XmlNode *node)
{
    if (strcmp(node->name, "SceneObjectPart") == 0)
        return node;
    return child_of(node, "SceneObjectPart");
}

static bool read_group(Reader *reader, const XmlNode *group)
{
    const XmlNode *wrapper = child_of(group, "RootPart");
    const XmlNode *root = child_of(wrapper ? wrapper : group, "SceneObjectPart");
    if (!root)
        return FAIL(reader->err, ERROR_INVALID, "the object has no root part");
    const XmlNode *others = child_of(group, "OtherParts");
    const XmlNode *children = others ? others->children : NULL;
    size_t count = 1;
    for (const XmlNode *child = children; child; child = child->next)
        count += unwrap(child) != NULL;
    if (count > OBJECT_PART_LIMIT)
        return FAIL(reader->err, ERROR_TOO_LARGE, "more than the limit of %d parts",
                    OBJECT_PART_LIMIT);
    if (!arena_charge(reader->arena, count * sizeof(Part), reader->err))
        return false;

    reader->object->parts = arena_alloc(reader->arena, count, sizeof(Part));
    if (!read_part(reader, root))
        return false;
    for (const XmlNode *child = children; child; child = child->next) {
        const XmlNode *part = unwrap(child);
        if (part && !read_part(reader, part))
            return false;
    }
    return true;
}

static bool read_file(Reader *reader, Bytes file)
{
    const XmlNode *top = xml_parse_loosely(reader->scratch, file, reader->err);
    if (!top)
        return false;
    bool is_bundle = strcmp(top->name, "CoalescedObject") == 0;
    const XmlNode *group = xml_find(is_bundle ? top->children : top, "SceneObjectGroup");
    if (!group)
        return FAIL(reader->err, ERROR_INVALID, "the file has no <SceneObjectGroup>");
    return read_group(reader, group);
}

const Object *object_parse(Arena *arena, Bytes file, Error *err)
{
    Reader reader = {arena, arena_new_scratch(arena), ARENA_NEW(arena, Object), err};
    bool ok = read_file(&reader, file);
    arena_free(reader.scratch);
    return ok ? reader.object : NULL;
}

/* Objects, their materials, and the notecards that list them. */
#include "api/inspect/formats.h"
#include "body/attachment/attachment.h"
#include "core/avatar/slot.h"
#include "core/format/json.h"
#include "core/wearable/notecard.h"

static const char *const alpha_modes[ALPHA_MODE_COUNT] = {"none", "blend", "mask", "emissive"};

static json_t *describe_floats(const float *numbers, size_t count)
{
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(list, json_float(isfinite(numbers[i]) ? numbers[i] : 0));
    return list;
}

static json_t *id_unless_null(Uuid id)
{
    return uuid_is_null(id) ? NULL : json_uuid(id);
}

static json_t *describe_face(const PartFace *face)
{
    const TextureFace *entry = &face->entry;
    Slot slot = slot_on_mesh(entry->texture);
    return json_pack("{so ss* so so so so sb si sb so* so*}", "texture", json_uuid(entry->texture),
                     "bake", slot == SLOT_NONE ? NULL : slot_info(slot)->name, "colour",
                     json_byte_array((Bytes){entry->colour, sizeof entry->colour}), "repeats",
                     describe_floats(entry->scale, 2), "offset", describe_floats(entry->offset, 2),
                     "rotation", json_float(entry->rotation / RADIANS(1)), "fullbright",
                     entry->fullbright, "shine", entry->shine, "planar", entry->planar, "material",
                     id_unless_null(entry->material), "pbr_material",
                     id_unless_null(face->pbr_material));
}

/* As the build floater names them. */
static const char *name_of_prim(const PrimShape *shape)
{
    static const char *const on_line[] = {"cylinder", "box", "prism", "half cylinder"};
    static const char *const on_circle[] = {"torus", "tube", "ring", "sphere"};
    return shape->path == PATH_CIRCLE ? on_circle[shape->outline] : on_line[shape->outline];
}

/* How many a mesh has is in its own asset, so all that it can have are listed. */
static size_t count_faces(const Part *part)
{
    if (part->kind != PART_PRIM)
        return part->kind == PART_MESH ? MESH_FACE_LIMIT : 1;
    Arena *scratch = arena_new();
    size_t count = prim_make(scratch, &part->shape, NULL, LOD_LOWEST).count;
    arena_free(scratch);
    return count;
}

static json_t *describe_part(const Part *part)
{
    json_t *faces = json_array();
    for (size_t i = 0, count = count_faces(part); i < count; i++)
        json_array_append_new(faces, describe_face(&part->faces[i]));
    const char *kinds[] = {
        [PART_PRIM] = name_of_prim(&part->shape), [PART_SCULPT] = "sculpt", [PART_MESH] = "mesh"};
    Quat q = part->rotation;
    return json_pack("{so ss sb so* so* so so so so}", "name", json_text(part->name), "kind",
                     kinds[part->kind], "flexible",
                     part->kind == PART_PRIM && part->shape.path == PATH_FLEXIBLE, "asset_id",
                     id_unless_null(part->asset_id), "sculpt_type",
                     part->kind == PART_SCULPT ? json_integer(part->sculpt_type) : NULL, "scale",
                     json_vec3(part->scale), "offset", json_vec3(part->offset), "rotation",
                     describe_floats((float[]){q.x, q.y, q.z, q.w}, 4), "faces", faces);
}

json_t *inspect_object(Arena *arena, Bytes file, Error *err)
{
    enum { REPORT_OF_A_PART = 32 << 10 };
    const Object *object = object_parse(arena, file, err);
    if (!object)
        return NULL;
    if (!arena_charge(arena, object->part_count * REPORT_OF_A_PART, err))
        return NULL;
    json_t *parts = json_array();
    for (size_t i = 0; i < object->part_count; i++)
        json_array_append_new(parts, describe_part(&object->parts[i]));
    return json_pack(
        "{ss so so* sb so sb so}", "format", "object", "name", json_text(object->parts[0].name),
        "point", object->saved_point ? json_integer(object->saved_point) : NULL, "hud",
        attachment_is_hud(object->saved_point), "position", json_vec3(object->saved_position),
        "animated", object->is_animated, "parts", parts);
}

json_t *inspect_material(Arena *arena, Bytes file, Error *err)
{
    MaterialAsset material;
    if (!material_asset_parse(arena, file, &material, err))
        return NULL;
    json_t *report = json_pack(
        "{ss ss so}", "format", material.is_pbr ? "pbr_material" : "material", "alpha_mode",
        alpha_modes[material.alpha_mode], "alpha_cutoff", json_float(material.cutoff));
    if (material.is_pbr)
        json_object_update_new(
            report,
            json_pack("{so* so sb so so so}", "texture", id_unless_null(material.base.id),
                      "base_colour", describe_floats(material.linear_colour, 4), "double_sided",
                      material.two_sided, "repeats", describe_floats(material.base.scale, 2),
                      "offset", describe_floats(material.base.offset, 2), "rotation",
                      json_float(material.base.rotation / RADIANS(1))));
    return report;
}

static json_t *describe_items(const Inventory *items)
{
    json_t *list = json_array();
    for (const InventoryItem *item = items->items; item != END_OF(items->items, items->count);
         item++)
        json_array_append_new(
            list, json_pack("{ss* so* so so}", "type",
                            item->type == WEARABLE_NONE ? NULL : wearable_type_name(item->type),
                            "point", item->point ? json_integer(item->point) : NULL, "item_id",
                            json_uuid(item->id), "asset_id", json_uuid(item->asset_id)));
    return list;
}

json_t *inspect_notecard(Arena *arena, Bytes file, Error *err)
{
    Notecard notecard;
    if (!notecard_parse(arena, file, &notecard, err))
        return NULL;
    if (!notecard.is_appearance)
        return json_pack("{ss so}", "format", "notecard", "text", json_text(notecard.text));
    json_t *bakes = json_object();
    for (Slot slot = 0; slot < SLOT_COUNT; slot++) {
        Uuid id = notecard.textures.faces[slot_info(slot)->face];
        if (face_has_image(id))
            json_object_set_new(bakes, slot_info(slot)->name, json_uuid(id));
    }
    enum { LONGEST_VECTOR = 1024 };
    return json_pack("{ss so so so so}", "format", "appearance_notecard", "wearables",
                     describe_items(&notecard.wearables), "attachments",
                     describe_items(&notecard.attachments), "visual_params",
                     json_byte_array(bytes_first(notecard.visual_params, LONGEST_VECTOR)), "bakes",
                     bakes);
}

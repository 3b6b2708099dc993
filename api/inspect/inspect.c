#include "api/inspect/inspect.h"

#include "api/document/document.h"
#include "api/inspect/formats.h"
#include "bake/asset/filetype.h"
#include "core/format/json.h"
#include "image/image_file.h"

static json_t *describe_textures(const WearableTexture *textures, size_t count)
{
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(list, json_pack("{si ss? so}", "face", textures[i].face, "name",
                                              face_name(textures[i].face), "id",
                                              json_uuid(textures[i].id)));
    return list;
}

static json_t *describe_block(const WearableBlock *block)
{
    json_t *fields = json_object();
    for (size_t i = 0; i < block->count; i++)
        json_object_set_new(fields, block->fields[i].key, json_text(block->fields[i].value));
    return fields;
}

static json_t *inspect_wearable(Arena *arena, const Character *character, Bytes file, Error *err)
{
    const Wearable *wearable = wearable_parse(arena, file, err);
    if (!wearable)
        return NULL;
    json_t *params = json_array();
    for (size_t i = 0; i < wearable->param_count; i++) {
        const Param *param = definition_param(&character->definition, wearable->params[i].id);
        json_array_append_new(params, json_pack("{si ss* so}", "id", wearable->params[i].id, "name",
                                                param ? param->name : NULL, "value",
                                                json_float(wearable->params[i].value)));
    }
    return json_pack("{ss si so so ss so so so so}", "format", "wearable", "version",
                     wearable->version, "name", json_text(wearable->name), "description",
                     json_text(wearable->description), "type", wearable_type_name(wearable->type),
                     "permissions", describe_block(&wearable->permissions), "sale_info",
                     describe_block(&wearable->sale_info), "params", params, "textures",
                     describe_textures(wearable->textures, wearable->texture_count));
}

static json_t *describe_archetype(const Archetype *archetype)
{
    json_t *params = json_array();
    for (size_t i = 0; i < archetype->param_count; i++) {
        const ArchetypeParam *param = &archetype->params[i];
        json_array_append_new(
            params, json_pack("{si ss* so* so*}", "id", param->id, "name", param->name, "value",
                              param->has_value ? json_float(param->value) : NULL, "u8",
                              param->byte == ARCHETYPE_NO_BYTE ? NULL : json_integer(param->byte)));
    }
    return json_pack("{so so so}", "name", json_text(archetype->name), "params", params, "textures",
                     describe_textures(archetype->textures, archetype->texture_count));
}

static json_t *inspect_archetypes(Arena *arena, Bytes file, Error *err)
{
    const Genepool *pool = archetype_parse(arena, file, err);
    if (!pool)
        return NULL;
    json_t *archetypes = json_array();
    for (size_t i = 0; i < pool->count; i++)
        json_array_append_new(archetypes, describe_archetype(&pool->archetypes[i]));
    return json_pack("{ss so}", "format", "archetype", "archetypes", archetypes);
}

static json_t *inspect_definition(Arena *arena, Bytes file, Error *err)
{
    Definition definition;
    const XmlNode *root = xml_parse(arena, file, DEFINITION_ROOT, err);
    if (!root)
        return NULL;
    if (!definition_read(arena, root, &(Skeleton){0}, &definition, err))
        return NULL;
    json_t *slots = json_array();
    for (Slot slot = 0; slot < SLOT_COUNT; slot++)
        if (definition.sets[slot].width > 0)
            json_array_append_new(slots, json_string(slot_info(slot)->name));
    return json_pack("{ss so sI sI so sI}", "format", "definition", "version",
                     json_text(definition.version), "param_count",
                     (json_int_t)definition.param_count, "vector_size",
                     (json_int_t)definition.vector_size, "slots", slots, "image_count",
                     (json_int_t)definition.image_count);
}

static json_t *inspect_skeleton(Arena *arena, Bytes file, Error *err)
{
    Skeleton skeleton;
    if (!skeleton_parse(arena, file, &skeleton, err))
        return NULL;
    json_t *lists[] = {[JOINT_BONE] = json_array(), [JOINT_VOLUME] = json_array()};
    for (size_t i = 0; i < skeleton.count; i++) {
        const Joint *joint = &skeleton.joints[i];
        const char *parent =
            joint->parent == JOINT_NONE ? NULL : skeleton.joints[joint->parent].name;
        json_array_append_new(lists[joint->kind],
                              json_pack("{ss ss? so so}", "name", joint->name, "parent", parent,
                                        "position", json_vector(joint->position), "scale",
                                        json_vector(joint->scale)));
    }
    return json_pack("{ss so so}", "format", "skeleton", "bones", lists[JOINT_BONE],
                     "collision_volumes", lists[JOINT_VOLUME]);
}

static bool check_image(Arena *arena, Bytes file, const ImageFacts *facts, Error *err)
{
    const Codec *codec = image_file_codec(file);
    if (!codec->check)
        return true;
    /* OpenJPEG checks a file at its smallest size, which without levels is its whole size. */
    size_t cost = facts->reader == READER_OPENJPEG ? codec_decoding_cost(facts->shape, 0) : 0;
    Arena *scratch = arena_new_scratch(arena);
    bool has_room = arena_charge(scratch, cost, err);
    if (has_room)
        codec->check(file, allowance_deadline(arena_allowance(arena)), err);
    else if (err->code == ERROR_TOO_LARGE)
        error_clear(err);
    arena_free(scratch);
    return !err->code;
}

static json_t *inspect_image(Arena *arena, Bytes file, Error *err)
{
    ImageFacts facts;
    if (!image_file_probe(file, true, &facts, err))
        return NULL;
    if (!check_image(arena, file, &facts, err))
        return NULL;
    Warnings warnings = {.arena = arena};
    textures_warn_of_damage(&warnings, "the image", facts.damage);
    ImageShape shape = facts.shape;
    return json_pack("{ss si si si so*}", "format", image_file_codec(file)->name, "width",
                     shape.width, "height", shape.height, "components", shape.channels, "warnings",
                     warnings.count ? document_warnings(&warnings) : NULL);
}

static json_t *inspect_archive_in(Arena *arena, Bytes file, Error *err)
{
    const Iar *iar = iar_read(arena, file, err);
    if (!iar || !arena_charge(arena, inspect_archive_cost(iar), err))
        return NULL;
    return inspect_archive(iar);
}

/* A motion's keys are listed. Each is a few bytes in the file, and up to six values as JSON. */
static size_t report_cost(Bytes file)
{
    enum { LEAST_KEY_SIZE = 4, LISTED_KEY_COST = 400 };
    if (!filetype_is_pose(filetype_of(file)))
        return 0;
    return MIN(file.size / LEAST_KEY_SIZE, INSPECT_LISTED_KEY_LIMIT) * (size_t)LISTED_KEY_COST;
}

json_t *inspect(Arena *arena, const Character *character, const char *message, Bytes file,
                Error *err)
{
    if (message)
        return inspect_message(arena, character, message, file, err);
    if (!arena_charge(arena, report_cost(file), err))
        return NULL;
    switch (filetype_of(file)) {
    case FILETYPE_WEARABLE:
        return inspect_wearable(arena, character, file, err);
    case FILETYPE_ARCHETYPE:
        return inspect_archetypes(arena, file, err);
    case FILETYPE_DEFINITION:
        return inspect_definition(arena, file, err);
    case FILETYPE_SKELETON:
        return inspect_skeleton(arena, file, err);
    case FILETYPE_IMAGE:
        return inspect_image(arena, file, err);
    case FILETYPE_MESSAGE:
        return inspect_message(arena, character, NULL, file, err);
    case FILETYPE_LLM:
        return inspect_llm(arena, file, err);
    case FILETYPE_MESH:
        return inspect_mesh(arena, file, err);
    case FILETYPE_ANIMATION:
        return inspect_animation(arena, file, err);
    case FILETYPE_OBJECT:
        return inspect_object(arena, file, err);
    case FILETYPE_MATERIAL:
        return inspect_material(arena, file, err);
    case FILETYPE_NOTECARD:
        return inspect_notecard(arena, file, err);
    case FILETYPE_BVH:
        return inspect_bvh(arena, file, err);
    case FILETYPE_CLIP:
        return inspect_clip(arena, file, err);
    case FILETYPE_ARCHIVE:
        return inspect_archive_in(arena, file, err);
    default:
        break;
    }
    filetype_refuse(file, "in any format that Kiln reads", err);
    return NULL;
}

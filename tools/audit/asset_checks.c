#include "tools/audit/asset_checks.h"

#include "bake/asset/builtin.h"
#include "body/attachment/face_assets.h"

/* An asset that an item needs. */
typedef struct {
    WornItem item;
    AssetKind kind;
    Uuid id;
    bool has_failed; /* the pipeline could not use it */
} Need;

typedef struct {
    Arena *arena;
    Need *items;
    size_t count;
} Needs;

static bool needs_no_source(Uuid texture, bool is_attached)
{
    Blob *own = builtin_texture(texture);
    if (!own && is_attached)
        own = builtin_for_viewers_own(texture);
    shared_release(own);
    return own || !face_has_image(texture) || slot_on_mesh(texture) != SLOT_NONE;
}

/* One attachment's needs follow one another. Most of its faces share their textures. */
static void add_need(Needs *needs, Need need)
{
    for (size_t i = needs->count; i-- > 0 && needs->items[i].item.name == need.item.name;)
        if (uuid_equal(needs->items[i].id, need.id) && needs->items[i].kind == need.kind)
            return;
    if (need.kind == ASSET_KIND_TEXTURE && needs_no_source(need.id, need.item.is_attachment))
        return;
    if (!uuid_is_null(need.id))
        *ARENA_APPEND(needs->arena, needs->items, needs->count) = need;
}

/* Every texture that it has counts, since a viewer waits for those of hidden layers too. */
static void list_wearable(Needs *needs, const RequestWearable *entry)
{
    const Wearable *wearable = entry->wearable;
    WornItem item = {entry->name, .type = wearable ? wearable->type : entry->type};
    if (wearable && !(item.name && *item.name))
        item.name = wearable->name;
    add_need(needs, (Need){item, ASSET_KIND_WEARABLE, entry->asset_id, !wearable});
    for (int face = 0; wearable && face < FACE_COUNT; face++) {
        const Uuid *texture = wearable_texture(wearable, face);
        if (texture && face_owner(face) == wearable->type)
            add_need(needs, (Need){item, ASSET_KIND_TEXTURE, *texture});
    }
}

static void list_face(Needs *needs, WornItem item, const FaceLook *look)
{
    if (!material_is_drawn(&look->material))
        return;
    add_need(needs, (Need){item, ASSET_KIND_MATERIAL, look->lacking, true});
    add_need(needs, (Need){item, ASSET_KIND_TEXTURE, look->material.texture});
    for (Detail detail = 0; detail < DETAIL_COUNT; detail++)
        add_need(needs, (Need){item, ASSET_KIND_TEXTURE, look->material.details[detail].texture});
}

static void list_attachment(Needs *needs, const FaceAssets *face_assets, size_t index)
{
    const Attachment *attachment = &face_assets->worn->items[index];
    const Object *object = attachment->object;
    WornItem item = {attachment->spec->name, true, WEARABLE_NONE};
    if (!attachment->is_bare)
        add_need(needs, (Need){item, ASSET_KIND_OBJECT, attachment->spec->asset_id, !object});
    for (size_t i = 0; object && i < object->part_count; i++) {
        const Part *part = &object->parts[i];
        const FaceLook *looks = face_assets->looks[index][i];
        if (part->kind == PART_MESH)
            add_need(needs, (Need){item, ASSET_KIND_MESH, part->asset_id,
                                   !attachments_mesh(face_assets->worn, part)});
        if (part->kind == PART_SCULPT && material_is_drawn(&looks[0].material))
            add_need(needs, (Need){item, ASSET_KIND_SCULPT_MAP, part->asset_id});
        for (size_t face = 0; face < PRIM_MOST_FACES; face++)
            list_face(needs, item, &looks[face]);
    }
}

static bool report(Audit *audit, Arena *arena, Need need, Findings *findings, Error *err)
{
    static const Filetype types[ASSET_KIND_COUNT] = {
        [ASSET_KIND_WEARABLE] = FILETYPE_WEARABLE, [ASSET_KIND_TEXTURE] = FILETYPE_IMAGE,
        [ASSET_KIND_OBJECT] = FILETYPE_OBJECT,     [ASSET_KIND_MESH] = FILETYPE_MESH,
        [ASSET_KIND_SCULPT_MAP] = FILETYPE_IMAGE,  [ASSET_KIND_MATERIAL] = FILETYPE_MATERIAL};
    Condition condition = asset_ledger_condition(audit->ledger, need.id, types[need.kind]);
    if (condition == CONDITION_SOUND && need.has_failed)
        condition = CONDITION_DAMAGED;
    if (condition == CONDITION_SOUND)
        return true;
    const Blob *own = NULL;
    if (!assets_fetch(&audit->own_assets, arena, &need.id, 1, &own, err))
        return false;
    findings_add_asset(findings,
                       (AssetFault){need.item, need.kind, need.id, condition, own != NULL});
    return true;
}

bool asset_check(Audit *audit, const Pipeline *pipeline, Findings *findings, Error *err)
{
    const Request *request = pipeline->request;
    FaceAssets face_assets;
    if (!face_assets_list(&face_assets, &pipeline->figure->worn, err))
        return false;
    Needs needs = {request->arena};
    for (size_t i = 0; i < request->wearable_count; i++)
        list_wearable(&needs, &request->wearables[i]);
    for (size_t i = 0; i < face_assets.worn->count; i++) {
        const Attachment *attachment = &face_assets.worn->items[i];
        if (attachment->limit)
            findings_add(findings, FAULT_UNWEARABLE, attachment->spec->name,
                         "the attachment %s: %s", attachment_name(needs.arena, attachment),
                         attachment->limit);
        else
            list_attachment(&needs, &face_assets, i);
    }

    Uuid *ids = arena_alloc(needs.arena, needs.count, sizeof *ids);
    for (size_t i = 0; i < needs.count; i++)
        ids[i] = needs.items[i].id;
    if (!asset_ledger_study(audit->ledger, ids, needs.count, err))
        return false;
    for (size_t i = 0; i < needs.count; i++)
        if (!report(audit, needs.arena, needs.items[i], findings, err))
            return false;
    return true;
}

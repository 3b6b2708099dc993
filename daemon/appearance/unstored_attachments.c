#include "daemon/appearance/unstored_attachments.h"

#include "daemon/appearance/asset_sources.h"

/* A portrait uses no more than about so many. */
enum { MOST_ASSETS = 4096 };

typedef void AssetVisitor(void *context, Uuid id);

static void visit_assets(const Attachment *attachment, AssetVisitor *visit, void *context)
{
    const Object *object = attachment->object;
    if (!object)
        return;
    visit(context, attachment->spec->asset_id);
    for (size_t i = 0; i < object->part_count; i++) {
        const Part *part = &object->parts[i];
        if (part->kind != PART_PRIM)
            visit(context, part->asset_id);
        for (const PartFace *face = part->faces; face < part->faces + PRIM_MOST_FACES; face++) {
            visit(context, face->entry.texture);
            visit(context, face->entry.material);
            visit(context, face->pbr_material);
        }
    }
}

typedef struct {
    Arena *arena;
    AssetSet needed;
    AssetSet unkept;
    Uuid first_unkept; /* of the attachment that is being visited; or null */
} Search;

static void note_need(void *context, Uuid id)
{
    Search *search = context;
    if (!uuid_is_null(id) && search->needed.count < MOST_ASSETS)
        asset_set_want(&search->needed, search->arena, id);
}

static void note_if_unkept(void *context, Uuid id)
{
    Search *search = context;
    bool is_unkept = asset_set_index(&search->unkept, id) < search->unkept.count;
    if (is_unkept && uuid_is_null(search->first_unkept))
        search->first_unkept = id;
}

static bool find_unkept(Search *search, const Assets *sent, const Assets *lasting, Error *err)
{
    Arena *arena = search->arena;
    if (!asset_set_fetch(&search->needed, arena, sent, err))
        return false;
    AssetSet brought = {0};
    for (size_t i = 0; i < search->needed.count; i++)
        if (search->needed.files[i])
            asset_set_want(&brought, arena, search->needed.ids[i]);
    if (!asset_set_fetch(&brought, arena, lasting, err))
        return false;
    for (size_t i = 0; i < brought.count; i++)
        if (!brought.files[i])
            asset_set_want(&search->unkept, arena, brought.ids[i]);
    return true;
}

void unstored_attachments_warn(Service *service, StoreAccess store, const Request *request,
                               const Attachments *worn, Warnings *warnings)
{
    if (request->asset_count == 0 && request->archive_count == 0)
        return;
    Search search = {arena_new_scratch(request->arena)};
    for (size_t i = 0; i < worn->count; i++)
        visit_assets(&worn->items[i], note_need, &search);

    const Assets *sent = request_assets(request, &(Assets){0});
    const Assets *lasting =
        asset_sources_new(service, store, search.arena, service->attachment_grid);
    Error ignored = {0};
    find_unkept(&search, sent, lasting, &ignored);
    error_clear(&ignored);

    for (size_t i = 0; search.unkept.count > 0 && i < worn->count; i++) {
        search.first_unkept = (Uuid){0};
        visit_assets(&worn->items[i], note_if_unkept, &search);
        if (uuid_is_null(search.first_unkept))
            continue;
        warnings_add(warnings, "attachment_not_kept",
                     "the agent's portraits will lack attachment %s, or a piece of it, since asset "
                     "%s came only with this request. Upload what it needs to /v1/assets, or add "
                     "its archive to kilnd's setting \"assets\"",
                     attachment_name(search.arena, &worn->items[i]),
                     uuid_text(search.first_unkept).text);
    }
    arena_free(search.arena);
}

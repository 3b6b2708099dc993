/* An agent's outfit, read from the grid and baked: for a tool, or for the agent's own viewer. */
#include "core/format/json.h"
#include "daemon/appearance/asset_retry.h"
#include "daemon/routes/agents.h"
#include "daemon/routes/baking.h"
#include "daemon/routes/request_reader.h"
#include "daemon/routes/routes.h"
#include "daemon/routes/viewer_capability.h"
#include "grid/outfit_request.h"

typedef struct {
    Exchange *exchange;
    Uuid agent;
    AppearanceUpdate update;
    Request *request;
    int posted_version; /* the caller's own; or REQUEST_NO_VERSION */
    Inventory wearing;
    CurrentOutfit outfit;
    Dressing dressing;
} Refresh;

/* The body is the viewer's, or options as for any bake, or nothing. */
static Request *read_options(Exchange *exchange, Inventory *wearing, Error *err)
{
    Request *request;
    if (exchange->speaks_for_viewer)
        request = viewer_read_request(exchange, wearing, err);
    else if (exchange->body.size > 0)
        request = request_reader_read(exchange, err);
    else
        request = request_reader_read_query(exchange, err);
    if (request && request_has_outfit(request)) {
        error_set(err, ERROR_INVALID,
                  "a refresh takes its outfit from the grid, not from the request");
        return NULL;
    }
    return request;
}

/* What the last refresh went without is lost rather than late, and is not waited for again. */
static const Assets *patient_assets(const Refresh *refresh, Error *err)
{
    Exchange *exchange = refresh->exchange;
    Bytes document = refresh->update.stored.document;
    const json_t *stored = document.size > 0 ? json_parse(exchange->arena, document, err) : NULL;
    if (err->code)
        return NULL;
    const json_t *listed = json_object_get(stored, "missing_assets");
    size_t count = json_array_size(listed);
    Uuid *lost = arena_alloc(exchange->arena, count, sizeof *lost);
    for (size_t i = 0; i < count; i++)
        uuid_parse(json_bytes(json_array_get(listed, i)), &lost[i]);
    return asset_retry_new(exchange->arena, baking_assets(exchange), lost, count);
}

static bool check_version(const Refresh *refresh, int folder_version, Error *err)
{
    int posted = refresh->posted_version;
    if (refresh->exchange->speaks_for_viewer || posted == REQUEST_NO_VERSION ||
        folder_version == CURRENT_OUTFIT_NO_VERSION || posted == folder_version)
        return true;
    error_set(err, ERROR_STALE, "cof_version is %d, where the current one is %d", posted,
              folder_version);
    return agents_expect_version(refresh->exchange, folder_version, err);
}

/* A viewer waits for nothing that only attachments need. The add-on asks for their effect later. */
static void add_attachments(const Refresh *refresh, Inquiry inquiry, Inventory *attached)
{
    Request *request = refresh->request;
    bool is_viewer = refresh->exchange->speaks_for_viewer;
    if (attached->count == 0)
        return;
    request->attachment_effort = is_viewer ? ATTACHMENTS_LISTED : ATTACHMENTS_TRIED;
    if (!is_viewer && attached->items[0].point == 0) {
        AvatarRecord record = current_outfit_read_points(inquiry, &request->warnings);
        avatar_service_set_points(&record, attached);
    }
    request_add_attached_items(request, attached);
}

static bool read_outfit(Refresh *refresh, const Assets *assets, Error *err)
{
    Exchange *exchange = refresh->exchange;
    Request *request = refresh->request;
    OutfitQuery query = {
        .inquiry = {exchange->service->grid, exchange->arena, refresh->agent},
        .library = &exchange->service->library,
        .warnings = &request->warnings,
        .lenient = request->missing == MISSING_SUBSTITUTE,
        .awaited_version =
            exchange->speaks_for_viewer ? refresh->posted_version : CURRENT_OUTFIT_NO_VERSION,
        .wearing = refresh->wearing,
    };
    CurrentOutfit outfit;
    if (!current_outfit_read(&query, &outfit, err))
        return false;
    if (!check_version(refresh, outfit.version, err))
        return false;
    if (outfit.version != CURRENT_OUTFIT_NO_VERSION)
        request->cof_version = outfit.version;
    refresh->outfit = outfit;
    add_attachments(refresh, query.inquiry, &outfit.attached);

    return outfit_request_wear(request, &query, &outfit.worn, assets, err);
}

static bool bake_current_outfit(Refresh *refresh, Error *err)
{
    Exchange *exchange = refresh->exchange;
    bool patient = refresh->request->missing == MISSING_SUBSTITUTE;
    const Assets *assets = patient ? patient_assets(refresh, err) : baking_assets(exchange);
    if (!assets)
        return false;
    if (!read_outfit(refresh, assets, err))
        return false;
    return agents_bake(exchange, refresh->agent, refresh->request, assets, &refresh->dressing, err);
}

static bool dress(Refresh *refresh, Error *err)
{
    Exchange *exchange = refresh->exchange;
    if (!agents_begin_update(exchange, refresh->agent, WRITER_REFRESH, &refresh->update, err))
        return false;
    if (!bake_current_outfit(refresh, err))
        return false;
    return agents_save(exchange, &refresh->update, &refresh->dressing, err);
}

bool route_refresh(Exchange *exchange, Error *err)
{
    exchange->speaks_for_viewer = viewer_is_asking(exchange);
    Refresh refresh = {.exchange = exchange};
    refresh.request = read_options(exchange, &refresh.wearing, err);
    if (!refresh.request)
        return false;
    if (!exchange_uuid(exchange, 0, &refresh.agent, err))
        return false;
    refresh.posted_version = refresh.request->cof_version;

    if (!dress(&refresh, err)) {
        if (exchange->speaks_for_viewer)
            viewer_ask_to_retry(err);
        return false;
    }
    json_t *document = refresh.dressing.document;
    if (exchange->speaks_for_viewer) {
        bool provisional = refresh.outfit.unsettled || refresh.request->substituted_count > 0;
        viewer_add_reply(document, &refresh.outfit, refresh.posted_version, provisional);
    }
    document_add_files(document, refresh.dressing.appearance, refresh.request->inline_outputs);
    return baking_reply(exchange, document, refresh.request, err);
}

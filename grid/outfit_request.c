#include "grid/outfit_request.h"

#include "api/request/request_outfit.h"

static bool has_body_part(const Request *request, WearableType type)
{
    for (size_t i = 0; i < request->wearable_count; i++) {
        const Wearable *wearable = request->wearables[i].wearable;
        if (wearable && wearable->type == type)
            return true;
    }
    return false;
}

static bool lacks_a_body_part(const Request *request)
{
    for (WearableType type = 0; wearable_type_is_body_part(type); type++)
        if (!has_body_part(request, type))
            return true;
    return false;
}

static bool is_listed(const Request *request, Uuid asset_id)
{
    for (size_t i = 0; i < request->wearable_count; i++)
        if (uuid_equal(request->wearables[i].asset_id, asset_id))
            return true;
    return false;
}

static bool add_recorded_body_parts(Request *request, const OutfitQuery *query,
                                    const Assets *assets, Error *err)
{
    if (!request_fetch_wearables(request, assets, err))
        return false;
    if (!lacks_a_body_part(request))
        return true;

    OutfitQuery quietly = *query;
    quietly.warnings = &(Warnings){.arena = request->arena};
    CurrentOutfit outfit = {0};
    if (!current_outfit_read_record(&quietly, &outfit, err))
        return false;
    Inventory recorded = outfit.worn;
    for (const InventoryItem *item = recorded.items; recorded.count-- > 0; item++) {
        if (!wearable_type_is_body_part(item->type) || has_body_part(request, item->type) ||
            is_listed(request, item->asset_id))
            continue;
        warnings_add(&request->warnings, "avatar_service",
                     "the outfit has no %s that could be read, so the avatar record's is tried",
                     wearable_type_name(item->type));
        if (!request_add_item(request, item, err))
            return false;
    }
    return true;
}

bool outfit_request_wear(Request *request, const OutfitQuery *query, const Inventory *worn,
                         const Assets *assets, Error *err)
{
    for (size_t i = 0; i < worn->count; i++) {
        if (!request_add_item(request, &worn->items[i], err))
            return false;
    }
    request->needs_body_parts = !query->lenient;
    if (query->lenient)
        return add_recorded_body_parts(request, query, assets, err);
    return true;
}

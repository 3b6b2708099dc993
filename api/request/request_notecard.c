#include "api/request/request_notecard.h"

static bool fetch(Request *request, const Assets *assets, Error *err)
{
    if (!assets_fetch(assets, request->arena, &request->notecard_id, 1, &request->notecard_file,
                      err))
        return false;
    if (request->notecard_file)
        return true;
    error_add_id(err, ERROR_MISSING_ASSET, request->notecard_id, "not found");
    return false;
}

bool request_wear_notecard(Request *request, const Notecard *notecard, Error *err)
{
    const Inventory *wearables = &notecard->wearables;
    size_t own_count;
    const RequestWearable *own = request_lift_wearables(request, &own_count);
    for (size_t i = 0; i < wearables->count; i++) {
        if (!request_add_item(request, &wearables->items[i], err))
            return false;
    }
    request_put_back_wearables(request, own, own_count);
    return true;
}

bool request_read_notecard(Request *request, const Assets *assets, const Notecard **notecard,
                           Error *err)
{
    *notecard = NULL;
    if (!request->notecard_file && uuid_is_null(request->notecard_id))
        return true;
    if (!fetch(request, assets, err))
        return false;
    Notecard *read = ARENA_NEW(request->arena, Notecard);
    if (!notecard_parse(request->arena, request->notecard_file->bytes, read, err)) {
        assets_reject(assets, request->notecard_id);
        return FAIL_IN(err, "notecard");
    }
    if (!read->is_appearance)
        return FAIL(err, ERROR_INVALID, "notecard: it does not hold an NPC's appearance");
    request_add_attached_items(request, &read->attachments);
    *notecard = read;
    return true;
}

bool request_adds_to_notecard(const Request *request)
{
    return request->wearable_count > 0 || request->archetype_file_count > 0 ||
           request->archetype_name || request_moves_sliders(request);
}

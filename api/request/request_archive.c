#include "api/request/request_archive.h"

static const IarOutfit *only_outfit(const Iar *const *archives, size_t count, Error *err)
{
    const IarOutfit *first = NULL;
    size_t total = 0;
    for (size_t i = 0; i < count; i++) {
        first = first ? first : archives[i]->outfits;
        total += archives[i]->outfit_count;
    }
    if (!first)
        error_set(err, ERROR_INVALID, "the archive has no folder with wearables");
    else if (total > 1)
        error_set(err, ERROR_INVALID,
                  "the archive has %zu outfits, so choose one with \"outfit\", such as \"%.80s\"; "
                  "/v1/inspect lists them",
                  total, first->name);
    return total == 1 ? first : NULL;
}

bool request_wear_archived(Request *request, const Iar *const *archives, size_t count,
                           const char *name, Error *err)
{
    const IarOutfit *outfit =
        name ? iar_find_outfit(archives, count, name, err) : only_outfit(archives, count, err);
    if (!outfit)
        return false;
    warnings_add_all(&request->warnings, &outfit->warnings);
    request_add_attached_items(request, &outfit->attachments);
    size_t own_count;
    const RequestWearable *own = request_lift_wearables(request, &own_count);
    for (size_t i = 0; i < outfit->worn.count; i++) {
        if (!request_add_wearable_id(request, outfit->worn.items[i].asset_id, err))
            return false;
    }
    request_put_back_wearables(request, own, own_count);
    return true;
}

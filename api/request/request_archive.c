#include "api/request/request_archive.h"

#include "bake/asset/iar_outfit.h"

bool request_wear_archived(Request *request, const Iar *const *archives, size_t count,
                           const char *name, Error *err)
{
    IarChoice choice =
        name ? iar_outfit_find(archives, count, name, err) : iar_outfit_only(archives, count, err);
    if (!choice.folder)
        return false;
    IarOutfit outfit = iar_outfit_gather(request->arena, choice);
    warnings_add_all(&request->warnings, &outfit.warnings);
    request_add_attached_items(request, &outfit.attachments);
    size_t own_count;
    const RequestWearable *own = request_lift_wearables(request, &own_count);
    for (size_t i = 0; i < outfit.worn.count; i++) {
        if (!request_add_wearable_id(request, outfit.worn.items[i].asset_id, err))
            return false;
    }
    request_put_back_wearables(request, own, own_count);
    return true;
}

#include "bake/appearance.h"

#include "bake/request/request_outfit.h"
#include "core/appearance/substitute.h"

Appearance *appearance_resolve(Request *request, const Character *character, const Assets *assets,
                               Error *err)
{
    Appearance *appearance = ARENA_NEW(request->arena, Appearance);
    appearance->request = request;
    appearance->assets = request_assets(request, assets);
    warnings_add_all(&request->warnings, &character->warnings);

    if (!request_fetch_wearables(request, appearance->assets, err))
        return NULL;
    Outfit *outfit = request_outfit(request, character, err);
    if (!outfit)
        return NULL;
    for (WearableType type = 0; request->needs_body_parts && wearable_type_is_body_part(type);
         type++) {
        if (!outfit_top(outfit, type)) {
            error_set(err, ERROR_INCOMPLETE, "the outfit has no %s that could be resolved",
                      wearable_type_name(type));
            return NULL;
        }
    }
    outfit_complete(outfit, &request->warnings);
    for (size_t i = 0; i < request->param_count; i++) {
        if (!outfit_set_param(outfit, request->params[i], &request->warnings, err)) {
            error_prefix(err, "params.%d", request->params[i].id);
            return NULL;
        }
    }

    appearance->avatar = avatar_resolve(request->arena, character, outfit);
    appearance->build = build_of(request->arena, appearance->avatar, NULL, 0);
    for (Slot slot = 0; slot < SLOT_COUNT; slot++) {
        Bake *bake = &appearance->bakes[slot];
        bake->state = plan_state(appearance->avatar, slot);
        bake->id = bake->state == BAKE_INVISIBLE ? TEXTURE_INVISIBLE : TEXTURE_DEFAULT_AVATAR;
    }
    return appearance;
}

static bool plan_slots(Appearance *appearance, const Baker *baker, const Textures *textures,
                       Error *err)
{
    const Request *request = appearance->request;
    for (Slot slot = 0; slot < SLOT_COUNT; slot++) {
        Bake *bake = &appearance->bakes[slot];
        if (bake->state != BAKE_BAKED)
            continue;
        const Recipe *recipe = plan_recipe(request->arena, appearance->avatar, slot, textures,
                                           request->resolution, err);
        if (!recipe)
            return false;
        *bake = (Bake){BAKE_BAKED, baker_id(baker, recipe), recipe, {0}};
    }
    return true;
}

static bool load_textures(Appearance *appearance, const Baker *baker, Textures *textures,
                          Error *err)
{
    Request *request = appearance->request;
    for (Slot slot = 0; slot < SLOT_COUNT; slot++)
        if (appearance->bakes[slot].state == BAKE_BAKED)
            plan_want_textures(appearance->avatar, slot, textures);
    TextureSupply supply = {appearance->assets, baker->textures, baker->settings.side_limit,
                            .too_large_is_missing = request->missing == MISSING_SUBSTITUTE};
    return textures_load(textures, supply, &request->warnings, err);
}

/* Goes on without the textures that the error lists, if the request allows that. */
static bool do_without(Appearance *appearance, Textures *textures, Error *err)
{
    Request *request = appearance->request;
    if (err->code != ERROR_MISSING_TEXTURE)
        return false;
    assets_reject_listed(appearance->assets, err);
    if (request->missing == MISSING_FAIL)
        return false;
    if (request->missing == MISSING_SKIP)
        return textures_skip(textures, &request->warnings, err);

    appearance->avatar = substitute_textures(request->arena, appearance->avatar, err->ids,
                                             err->id_count, &request->warnings);
    for (size_t i = 0; i < err->id_count; i++)
        request_note_gap(request, err->ids[i]);
    textures_give_up(textures, err->ids, err->id_count);
    error_clear(err);
    return true;
}

static bool try_to_bake(Appearance *appearance, const Baker *baker, Textures *textures,
                        AppearanceMaker *make, void *context, Error *err)
{
    if (!load_textures(appearance, baker, textures, err))
        return false;
    if (!plan_slots(appearance, baker, textures, err))
        return false;
    return make(context, appearance, err);
}

bool appearance_bake(Appearance *appearance, const Baker *baker, AppearanceMaker *make,
                     void *context, Error *err)
{
    Textures textures = {.arena = appearance->request->arena};
    while (!try_to_bake(appearance, baker, &textures, make, context, err)) {
        if (!do_without(appearance, &textures, err))
            return false;
    }
    appearance->has_ids = true;
    return true;
}

bool appearance_make_files(Appearance *appearance, const Baker *baker, unsigned outputs, Error *err)
{
    BakeJob jobs[SLOT_COUNT];
    Bake *bakes[SLOT_COUNT];
    size_t count = 0;
    for (Slot slot = 0; slot < SLOT_COUNT; slot++) {
        bakes[count] = &appearance->bakes[slot];
        jobs[count] = (BakeJob){.recipe = bakes[count]->recipe, .outputs = outputs};
        count += appearance->bakes[slot].state == BAKE_BAKED;
    }
    Arena *arena = appearance->request->arena;
    bool ok = baker_run(baker, arena_allowance(arena), jobs, count, err);
    for (size_t i = 0; i < count; i++) {
        bakes[i]->frame = shared_give(arena, jobs[i].frame);
        for (Output output = 0; output < OUTPUT_COUNT; output++)
            if (jobs[i].files[output])
                bakes[i]->files[output] = shared_give(arena, jobs[i].files[output]);
    }
    return ok;
}

TextureEntry appearance_texture_entry(const Appearance *appearance)
{
    TextureEntry entry = texture_entry_blank();
    for (Slot slot = 0; slot < SLOT_COUNT; slot++)
        entry.faces[slot_info(slot)->face] = appearance->bakes[slot].id;
    return entry;
}

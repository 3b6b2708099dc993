#include "bake/appearance.h"

Appearance *appearance_resolve(Request *request, const Character *character, const Assets *assets,
                               Error *err)
{
    Appearance *appearance = ARENA_NEW(request->arena, Appearance);
    appearance->request = request;
    appearance->assets = request_assets(request, assets);
    warnings_add_all(&request->warnings, &character->warnings);

    Outfit *outfit = request_outfit(request, character, appearance->assets, err);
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

bool appearance_bake(Appearance *appearance, const Baker *baker, AppearanceMaker *make,
                     void *context, Error *err)
{
    Request *request = appearance->request;
    Textures textures = {.arena = request->arena};
    for (Slot slot = 0; slot < SLOT_COUNT; slot++)
        if (appearance->bakes[slot].state == BAKE_BAKED)
            plan_want_textures(appearance->avatar, slot, &textures);

    TextureSupply supply = {appearance->assets, baker->textures, baker->settings.side_limit};
    Warnings *skipped = request->skip_missing ? &request->warnings : NULL;
    if (!textures_load(&textures, supply, &request->warnings, err) &&
        !textures_skip(&textures, skipped, err))
        return false;

    while (!plan_slots(appearance, baker, &textures, err) || !make(context, appearance, err))
        if (!textures_skip(&textures, skipped, err))
            return false;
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
    bool ok = baker_run(baker, jobs, count, err);
    Arena *arena = appearance->request->arena;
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

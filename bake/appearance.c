#include "bake/appearance.h"

#include "bake/bake_id.h"
#include "bake/bake_job.h"
#include "bake/texture/work_budget.h"
#include "core/avatar/substitute.h"

Appearance *appearance_new(Arena *arena, const Avatar *avatar, const Assets *assets,
                           Warnings *warnings)
{
    Appearance *appearance = ARENA_NEW(arena, Appearance);
    *appearance = (Appearance){arena, warnings, assets, avatar};
    for (Slot slot = 0; slot < SLOT_COUNT; slot++) {
        Bake *bake = &appearance->bakes[slot];
        bake->state = plan_state(avatar, slot);
        bake->id = bake->state == BAKE_INVISIBLE ? TEXTURE_INVISIBLE : TEXTURE_DEFAULT_AVATAR;
    }
    return appearance;
}

BakeState appearance_state_of(Uuid bake_id)
{
    if (uuid_equal(bake_id, TEXTURE_INVISIBLE))
        return BAKE_INVISIBLE;
    return face_has_image(bake_id) ? BAKE_BAKED : BAKE_UNUSED;
}

Appearance *appearance_of_bakes(Arena *arena, const Avatar *avatar, const TextureEntry *bakes,
                                const Assets *assets, Warnings *warnings)
{
    Appearance *appearance = appearance_new(arena, avatar, assets, warnings);
    for (Slot slot = 0; slot < SLOT_COUNT; slot++) {
        Uuid id = bakes->faces[slot_info(slot)->face];
        BakeState state = appearance_state_of(id);
        /* A body that was saved before it was baked is grey, and not absent. */
        bool is_skin = slot == SLOT_HEAD || slot == SLOT_UPPER || slot == SLOT_LOWER;
        if (state == BAKE_BAKED || (state == BAKE_UNUSED && is_skin))
            appearance->bakes[slot] =
                (Bake){BAKE_BAKED, .source = uuid_is_null(id) ? TEXTURE_DEFAULT_AVATAR : id};
        else if (state == BAKE_INVISIBLE)
            appearance->bakes[slot] = (Bake){state, id};
    }
    return appearance;
}

static Recipe *plan_slot(const Appearance *appearance, Slot slot, const Textures *textures,
                         int resolution, Error *err)
{
    Uuid source = appearance->bakes[slot].source;
    if (uuid_is_null(source))
        return plan_recipe(appearance->arena, appearance->avatar, slot, textures, resolution, err);
    return plan_copy(appearance->arena, textures_find(textures, source), resolution);
}

static bool plan_slots(Appearance *appearance, const BakeOrder *order, const Textures *textures,
                       Error *err)
{
    for (Slot slot = 0; slot < SLOT_COUNT; slot++) {
        Bake *bake = &appearance->bakes[slot];
        if (bake->state != BAKE_BAKED || bake->is_final)
            continue;
        Recipe *recipe = plan_slot(appearance, slot, textures, order->resolution, err);
        if (!recipe)
            return false;
        recipe->assets = appearance->assets;
        recipe->arena = appearance->arena;
        *bake =
            (Bake){BAKE_BAKED, bake_id_of(order->baker, recipe), recipe, .source = bake->source};
    }
    return true;
}

static bool load_textures(Appearance *appearance, const BakeOrder *order, Textures *textures,
                          Error *err)
{
    for (Slot slot = 0; slot < SLOT_COUNT; slot++) {
        const Bake *bake = &appearance->bakes[slot];
        if (face_has_image(bake->source))
            textures_want(textures, bake->source, NULL);
        else if (bake->state == BAKE_BAKED && !bake->is_final)
            plan_want_textures(appearance->avatar, slot, textures);
    }
    const Baker *baker = order->baker;
    TextureSupply supply = {appearance->assets,
                            baker->textures,
                            {baker->settings.side_limit, order->refuses_damaged},
                            .too_large_is_missing = order->missing == MISSING_SUBSTITUTE};
    return textures_load(textures, supply, appearance->warnings, err);
}

/* Goes on without the textures that the error lists, if the policy allows that. */
static bool do_without(Appearance *appearance, MissingPolicy policy, Textures *textures, Error *err)
{
    if (err->code != ERROR_MISSING_TEXTURE)
        return false;
    assets_reject_listed(appearance->assets, err);
    if (policy == MISSING_FAIL)
        return false;
    if (policy == MISSING_SKIP)
        return textures_skip(textures, appearance->warnings, err);

    Arena *arena = appearance->arena;
    appearance->avatar = substitute_textures(arena, appearance->avatar, err->ids, err->id_count,
                                             appearance->warnings);
    for (size_t i = 0; i < err->id_count; i++)
        *ARENA_APPEND(arena, appearance->substituted, appearance->substituted_count) = err->ids[i];
    textures_give_up(textures, err->ids, err->id_count);
    error_clear(err);
    return true;
}

/* Unlike what is missing, these will be no better at the next attempt. */
static bool keep_to_budget(Appearance *appearance, const BakeOrder *order, Textures *textures,
                           bool *has_changed, Error *err)
{
    Uuid *excess;
    size_t count;
    if (!work_budget_find_excess(order->baker, textures, appearance->assets, &excess, &count, err))
        return false;
    *has_changed = count > 0 && order->missing == MISSING_SUBSTITUTE;
    if (count > 0)
        warnings_add_once(appearance->warnings, "over_budget",
                          *has_changed ? "the outfit's textures would take too long to decode, so "
                                         "the costliest are substituted"
                                       : "the outfit's textures take so long to decode that a "
                                         "viewer would get substitutes for the costliest");
    if (*has_changed) {
        appearance->avatar = substitute_textures(appearance->arena, appearance->avatar, excess,
                                                 count, appearance->warnings);
        textures_give_up(textures, excess, count);
    }
    return true;
}

static bool try_to_bake(Appearance *appearance, const BakeOrder *order, Textures *textures,
                        Error *err)
{
    for (bool has_changed = true; has_changed;) {
        if (!load_textures(appearance, order, textures, err))
            return false;
        if (!keep_to_budget(appearance, order, textures, &has_changed, err))
            return false;
    }
    if (!plan_slots(appearance, order, textures, err))
        return false;
    return order->make(order->context, appearance, err);
}

bool appearance_bake(Appearance *appearance, const BakeOrder *order, Error *err)
{
    Textures textures = {.arena = appearance->arena};
    while (!try_to_bake(appearance, order, &textures, err)) {
        if (!do_without(appearance, order->missing, &textures, err))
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
    Arena *arena = appearance->arena;
    bool ok = bake_jobs_run(baker, arena_allowance(arena), jobs, count, err);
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

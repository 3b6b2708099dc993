#include "core/avatar/outfit.h"

#include "core/format/number.h"

Outfit *outfit_new(Arena *arena, const Definition *definition, size_t garment_limit)
{
    Outfit *outfit = ARENA_NEW(arena, Outfit);
    *outfit = (Outfit){.arena = arena, .definition = definition, .garment_limit = garment_limit};
    return outfit;
}

static void put_on(Outfit *outfit, const Wearable *wearable)
{
    OutfitStack *stack = &outfit->stacks[wearable->type];
    if (wearable_type_is_body_part(wearable->type))
        stack->count = 0;
    *ARENA_APPEND(outfit->arena, stack->items, stack->count) = wearable;
}

bool outfit_wear(Outfit *outfit, const Wearable *wearable, Error *err)
{
    if (!wearable_type_is_body_part(wearable->type) &&
        ++outfit->garment_count > outfit->garment_limit)
        return FAIL(err, ERROR_TOO_LARGE, "the outfit has more than the limit of %zu garments",
                    outfit->garment_limit);
    put_on(outfit, wearable);
    return true;
}

const Wearable *outfit_top(const Outfit *outfit, WearableType type)
{
    const OutfitStack *stack = &outfit->stacks[type];
    return stack->count > 0 ? stack->items[stack->count - 1] : stack->unworn;
}

/*
 * A value printed to three decimals can fall just across the edge of its byte, and then u8 is the
 * truth. If they are further apart, someone has edited the value.
 */
static float value_meant(const Param *param, const ArchetypeParam *given)
{
    if (given->byte == ARCHETYPE_NO_BYTE)
        return given->value;
    uint8_t byte = (uint8_t)given->byte;
    if (!given->has_value)
        return param_nearest_with_byte(param, param_from_byte(param, byte), byte);
    bool one_step = abs(param_byte(param, given->value) - byte) == 1;
    return one_step ? param_nearest_with_byte(param, given->value, byte) : given->value;
}

static bool has_image(const Wearable *wearable)
{
    for (size_t i = 0; i < wearable->texture_count; i++)
        if (face_owner(wearable->textures[i].face) == wearable->type &&
            face_has_image(wearable->textures[i].id))
            return true;
    return false;
}

static Wearable *part_of(Outfit *outfit, const Archetype *archetype, WearableType type)
{
    Arena *arena = outfit->arena;
    Wearable *part = wearable_new(arena, type, archetype->name);
    for (size_t i = 0; i < archetype->param_count; i++) {
        const ArchetypeParam *given = &archetype->params[i];
        const Param *param = definition_param(outfit->definition, given->id);
        if (param && param->owner == type)
            wearable_set_param(arena, part, param->id, value_meant(param, given));
    }
    for (size_t i = 0; i < archetype->texture_count; i++) {
        const WearableTexture *texture = &archetype->textures[i];
        if (face_owner(texture->face) == type)
            wearable_set_texture(arena, part, texture->face, texture->id);
    }
    return part;
}

bool outfit_wear_archetype(Outfit *outfit, const Archetype *archetype, Error *err)
{
    for (WearableType type = 0; type < WEARABLE_TYPE_COUNT; type++) {
        const Wearable *part = part_of(outfit, archetype, type);
        if (wearable_type_is_body_part(type) || has_image(part)) {
            if (!outfit_wear(outfit, part, err))
                return false;
        } else if (part->param_count > 0) {
            outfit->stacks[type].unworn = part;
        }
    }
    return true;
}

void outfit_complete(Outfit *outfit, Warnings *warnings)
{
    for (WearableType type = 0; wearable_type_is_body_part(type); type++) {
        if (outfit->stacks[type].count == 0) {
            put_on(outfit, wearable_new(outfit->arena, type, "Default"));
            warnings_add(warnings, "missing_body_part",
                         "the outfit has no %s, so the default is worn", wearable_type_name(type));
        }
    }
}

bool outfit_set_param(Outfit *outfit, WearableParam setting, Warnings *warnings, Error *err)
{
    Arena *arena = outfit->arena;
    const Param *param = definition_param(outfit->definition, setting.id);
    if (!param)
        return FAIL(err, ERROR_INVALID, "the character has no param %d", setting.id);
    if (param->is_driven)
        warnings_add(warnings, "driven_param", "param %d follows a driver, which overrides it",
                     param->id);
    else if (setting.value < param->min || setting.value > param->max)
        warnings_add(warnings, "clamped_param", "param %d is held within %s to %s", param->id,
                     number_text(param->min).text, number_text(param->max).text);
    if (param->owner == WEARABLE_NONE) {
        *ARENA_APPEND(arena, outfit->loose, outfit->loose_count) = setting;
        return true;
    }

    OutfitStack *stack = &outfit->stacks[param->owner];
    if (stack->count == 0)
        warnings_add(warnings, "unworn_slider",
                     "no %s is worn, so moving its slider \"%.80s\" (param %d) shows nothing",
                     wearable_type_name(param->owner), param->label, param->id);
    const Wearable *top = outfit_top(outfit, param->owner);
    Wearable *changed = top ? wearable_copy(arena, top) : wearable_new(arena, param->owner, "");
    changed->asset_id = (Uuid){0};
    wearable_set_param(arena, changed, setting.id, setting.value);
    *(stack->count > 0 ? &stack->items[stack->count - 1] : &stack->unworn) = changed;
    return true;
}

static void add_to_archetype(const Outfit *outfit, const Wearable *wearable, Archetype *archetype)
{
    Arena *arena = outfit->arena;
    for (size_t i = 0; i < wearable->param_count; i++) {
        WearableParam given = wearable->params[i];
        const Param *param = definition_param(outfit->definition, given.id);
        if (param && param->owner != wearable->type)
            continue;
        *ARENA_APPEND(arena, archetype->params, archetype->param_count) = (ArchetypeParam){
            .id = given.id,
            .name = param ? param->name : NULL,
            .has_value = true,
            .value = given.value,
            .byte = param && !outfit->definition->is_starter ? param_byte(param, given.value)
                                                             : ARCHETYPE_NO_BYTE,
        };
    }
    for (int face = 0; face < FACE_COUNT; face++) {
        const Uuid *id = wearable_texture(wearable, face);
        if (face_owner(face) == wearable->type &&
            (id || wearable_type_is_body_part(wearable->type)))
            *ARENA_APPEND(arena, archetype->textures, archetype->texture_count) =
                (WearableTexture){face, id ? *id : TEXTURE_DEFAULT_AVATAR};
    }
}

Archetype *outfit_to_archetype(const Outfit *outfit, const char *name, Warnings *warnings)
{
    Archetype *archetype = ARENA_NEW(outfit->arena, Archetype);
    archetype->name = name;
    for (WearableType type = 0; type < WEARABLE_TYPE_COUNT; type++) {
        const Wearable *top = outfit_top(outfit, type);
        size_t count = outfit->stacks[type].count;
        if (top)
            add_to_archetype(outfit, top, archetype);
        if (count > 1)
            warnings_add(warnings, "layers_dropped",
                         "an archetype holds one %s: only the top one of %zu is written",
                         wearable_type_name(type), count);
        if (top && count > 0 && top->texture_count > 0 && !wearable_type_is_body_part(type) &&
            !has_image(top))
            warnings_add(warnings, "garment_unworn",
                         "the %s has no image, so the archetype keeps its params but not that it "
                         "is worn",
                         wearable_type_name(type));
    }
    return archetype;
}

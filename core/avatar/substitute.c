#include "core/avatar/substitute.h"

enum { MOST_CUT_PARAMS = 5 };

/* The sliders for lengths, collars, waists and slits. At 1, each covers the most. */
static const int cut_params[WEARABLE_TYPE_COUNT][MOST_CUT_PARAMS] = {
    [WEARABLE_SHIRT] = {800, 801, 802, 781},
    [WEARABLE_PANTS] = {814, 815},
    [WEARABLE_SHOES] = {616},
    [WEARABLE_SOCKS] = {617},
    [WEARABLE_JACKET] = {606, 607, 608, 609, 780},
    [WEARABLE_GLOVES] = {93, 844},
    [WEARABLE_UNDERSHIRT] = {603, 604, 605, 779},
    [WEARABLE_UNDERPANTS] = {619, 624},
    [WEARABLE_SKIRT] = {858, 859, 860, 861, 862},
};

const Wearable *substitute_garment(Arena *arena, WearableType type, const char *name)
{
    Wearable *garment = wearable_new(arena, type, name);
    for (size_t i = 0; i < MOST_CUT_PARAMS && cut_params[type][i]; i++)
        wearable_set_param(arena, garment, cut_params[type][i], 1);
    for (int face = 0; face < FACE_COUNT; face++)
        if (face_owner(face) == type)
            wearable_set_texture(arena, garment, face, TEXTURE_WHITE);
    return garment;
}

typedef struct {
    Uuid texture;
    const char *outcome; /* for the warning */
} Substitute;

static Substitute substitute_for(WearableType type, Uuid missing)
{
    if (wearable_type_is_cloth(type))
        return (Substitute){TEXTURE_WHITE, "it is worn as plain cloth"};
    if (type != WEARABLE_EYES && type != WEARABLE_HAIR)
        return (Substitute){TEXTURE_DEFAULT_AVATAR, "that texture is left out"};

    Uuid usual = type == WEARABLE_EYES ? TEXTURE_DEFAULT_IRIS : TEXTURE_DEFAULT_HAIR;
    if (uuid_equal(missing, usual))
        return (Substitute){TEXTURE_WHITE, "a plain one is used"};
    return (Substitute){usual, "the default one is used"};
}

static const Wearable *without_textures(Arena *arena, const Wearable *wearable,
                                        const Uuid *textures, size_t count, Warnings *warnings)
{
    Wearable *copy = wearable_copy(arena, wearable);
    for (size_t i = 0; i < copy->texture_count; i++) {
        Uuid *id = &copy->textures[i].id;
        if (uuid_find(textures, count, *id) == count)
            continue;
        Substitute substitute = substitute_for(copy->type, *id);
        warnings_add(warnings, "substituted", "the %s \"%.80s\" lacks its texture %s, so %s",
                     wearable_type_name(copy->type), copy->name, uuid_text(*id).text,
                     substitute.outcome);
        *id = substitute.texture;
        /* It is that asset no longer, and its bakes must not get that asset's cache id. */
        copy->asset_id = (Uuid){0};
    }
    return copy;
}

const Avatar *substitute_textures(Arena *arena, const Avatar *avatar, const Uuid *textures,
                                  size_t count, Warnings *warnings)
{
    Avatar *copy = ARENA_NEW(arena, Avatar);
    *copy = *avatar;
    for (WearableType type = 0; type < WEARABLE_TYPE_COUNT; type++) {
        Worn *stack = arena_alloc(arena, avatar->worn[type].count, sizeof *stack);
        for (size_t i = 0; i < avatar->worn[type].count; i++) {
            stack[i] = avatar->worn[type].items[i];
            stack[i].wearable =
                without_textures(arena, stack[i].wearable, textures, count, warnings);
        }
        copy->worn[type].items = stack;
    }
    return copy;
}

static void fill_blank(Arena *arena, Avatar *avatar, WearableType type, int face, Uuid usual)
{
    Worn *worn = ARENA_NEW(arena, Worn);
    *worn = avatar->worn[type].count > 0
                ? avatar->worn[type].items[0]
                : (Worn){wearable_new(arena, type, "Default"), avatar->values};
    const Uuid *texture = wearable_texture(worn->wearable, face);
    if (!texture || !face_has_image(*texture)) {
        Wearable *filled = wearable_copy(arena, worn->wearable);
        wearable_set_texture(arena, filled, face, usual);
        worn->wearable = filled;
    }
    avatar->worn[type].items = worn;
    avatar->worn[type].count = 1;
}

const Avatar *substitute_blank_textures(Arena *arena, const Avatar *avatar)
{
    Avatar *copy = ARENA_NEW(arena, Avatar);
    *copy = *avatar;
    fill_blank(arena, copy, WEARABLE_EYES, FACE_EYES_IRIS, TEXTURE_DEFAULT_IRIS);
    fill_blank(arena, copy, WEARABLE_HAIR, FACE_HAIR_GRAIN, TEXTURE_DEFAULT_HAIR);
    return copy;
}

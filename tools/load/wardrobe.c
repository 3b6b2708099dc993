#include "tools/load/wardrobe.h"

#include <math.h>
#include <string.h>

#include "bake/asset/filetype.h"
#include "core/base/file.h"
#include "core/format/json.h"
#include "tools/load/seeded.h"

enum { PARAM_SHIRT_RED = 803, COLOUR_LEVELS = 254 };

/* Out of a hundred outfits, how many have a wearable of the type. */
static const uint32_t popularity[WEARABLE_TYPE_COUNT] = {
    [WEARABLE_SHAPE] = 100, [WEARABLE_SKIN] = 100,      [WEARABLE_HAIR] = 100,
    [WEARABLE_EYES] = 100,  [WEARABLE_SHIRT] = 100,     [WEARABLE_PANTS] = 100,
    [WEARABLE_SHOES] = 85,  [WEARABLE_SOCKS] = 50,      [WEARABLE_JACKET] = 25,
    [WEARABLE_GLOVES] = 5,  [WEARABLE_UNDERSHIRT] = 30, [WEARABLE_UNDERPANTS] = 50,
    [WEARABLE_SKIRT] = 10,
};

typedef struct {
    uint32_t seed, number, throws;
} Dice;

static uint32_t below(Dice *dice, size_t limit)
{
    return (uint32_t)(seeded_number(dice->seed, dice->number, dice->throws++) % limit);
}

static float fraction(Dice *dice)
{
    return (float)below(dice, 1001) / 1000;
}

bool wardrobe_add_folder(Wardrobe *wardrobe, Arena *arena, const char *folder, Error *err)
{
    FileList files;
    if (!file_list(arena, folder, &files, err))
        return false;
    for (size_t i = 0; i < files.count; i++) {
        const Blob *file = shared_give(arena, file_read(files.paths[i], err));
        if (!file)
            return false;
        if (filetype_of(file->bytes) != FILETYPE_WEARABLE)
            continue;
        const Wearable *wearable = wearable_parse(arena, file->bytes, err);
        if (!wearable)
            return FAIL_IN(err, "%s", files.paths[i]);
        *ARENA_APPEND(arena, wardrobe->stock[wearable->type].items,
                      wardrobe->stock[wearable->type].count) = wearable;
        wardrobe->has_stock = true;
    }
    if (!wardrobe->has_stock)
        return FAIL(err, ERROR_INVALID, "%s holds no wearables", folder);
    return true;
}

/*
 * Colours range freely. Sliders at one end, such as make-up, mostly stay; the rest move a little.
 */
static float plausible_value(const json_t *slider, Dice *dice)
{
    static const char *const free_ranging[] = {"_red",    "_green",      "_blue",
                                               "Pigment", "Blonde Hair", "Eye Color"};
    const char *name = json_get_string(slider, "name");
    float min = (float)json_number_value(json_object_get(slider, "min"));
    float max = (float)json_number_value(json_object_get(slider, "max"));
    float initial = (float)json_number_value(json_object_get(slider, "default"));
    if (strcmp(name, "male") == 0)
        return (float)below(dice, 2);
    for (size_t i = 0; i < COUNT_OF(free_ranging); i++)
        if (file_has_suffix(name, free_ranging[i]))
            return min + (max - min) * fraction(dice);
    bool at_an_end = initial <= min || initial >= max;
    if (strcmp(name, "Hover") == 0 || strstr(name, "Rainbow") || (at_an_end && below(dice, 5) > 0))
        return initial;
    float offset = fraction(dice);
    offset -= fraction(dice);
    return CLAMP(initial + offset * (max - min) / 5, min, max);
}

static Wearable *invent(const Wardrobe *wardrobe, Arena *arena, WearableType type, Dice *dice)
{
    Wearable *wearable =
        wearable_new(arena, type, arena_printf(arena, "Load %s", wearable_type_name(type)));
    for (size_t i = 0; i < json_array_size(wardrobe->sliders); i++) {
        const json_t *slider = json_array_get(wardrobe->sliders, i);
        if (wearable_type_named(json_get_string(slider, "wearable")) == type)
            wearable_set_param(arena, wearable, (int)json_get_integer(slider, "id"),
                               roundf(plausible_value(slider, dice) * 1000) / 1000);
    }
    return wearable;
}

/* These throws are apart from the others, so that the share of new ones changes nothing else. */
static void put_on_textures(const Wardrobe *wardrobe, Arena *arena, uint32_t number,
                            Wearable *wearable, WardrobeOutfit *outfit)
{
    enum { FIRST_THROW = 1 << 20 };
    for (int face = 0; face < FACE_COUNT; face++) {
        OutfitTexture texture = wardrobe->textures.by_face[face];
        if (!texture.file || face_owner(face) != wearable->type)
            continue;
        Dice dice = {wardrobe->seed, number, FIRST_THROW + (uint32_t)face};
        bool is_new = (float)below(&dice, 10000) < 100 * wardrobe->new_textures;
        if (is_new)
            texture = outfit_textures_copy(arena, texture, number);
        if (is_new || wardrobe->sends_all)
            *ARENA_APPEND(arena, outfit->own, outfit->own_count) = texture;
        wearable_set_texture(arena, wearable, face, texture.id);
    }
}

static void add_to_request(Arena *arena, const Wearable *wearable, WardrobeOutfit *outfit)
{
    for (size_t i = 0; i < wearable->texture_count; i++)
        outfit->texture_count += face_owner(wearable->textures[i].face) == wearable->type &&
                                 face_has_image(wearable->textures[i].id);
    Buffer text = {0};
    wearable_write(&text, wearable);
    json_array_append_new(json_object_get(outfit->request, "wearables"),
                          json_pack("{ss}", "text", arena_adopt(arena, &text).data));
}

static void add_own_textures(const WardrobeOutfit *outfit)
{
    json_t *textures = json_object();
    for (size_t i = 0; i < outfit->own_count; i++)
        json_object_set_new(textures, uuid_text(outfit->own[i].id).text,
                            json_base64(outfit->own[i].file->bytes));
    json_object_set_new(outfit->request, "textures", textures);
}

/* Steps through every colour before it repeats one, which is what keeps outfits distinct. */
static void colour_shirt(Arena *arena, Wearable *shirt, uint32_t seed, uint64_t serial)
{
    const uint64_t count = (uint64_t)COLOUR_LEVELS * COLOUR_LEVELS * COLOUR_LEVELS;
    uint64_t colour = (seeded_number(seed, 0, 0) + serial % count * 6257317) % count;
    for (int c = 0; c < 3; c++, colour /= COLOUR_LEVELS)
        wearable_set_param(arena, shirt, PARAM_SHIRT_RED + c,
                           ((float)(colour % COLOUR_LEVELS) + 0.5F) / 255);
}

/* As at a viewer's login, a missing texture is substituted. The reply then lists it. */
WardrobeOutfit wardrobe_outfit(const Wardrobe *wardrobe, Arena *arena, uint32_t number,
                               uint32_t change)
{
    Dice dice = {wardrobe->seed, number, 0};
    WardrobeOutfit outfit = {
        json_give(arena, json_pack("{s[] ss* ss}", "wearables", "resolution", wardrobe->resolution,
                                   "missing_textures", "substitute"))};
    size_t archetype_count = json_array_size(wardrobe->archetypes);
    if (archetype_count > 0) {
        const json_t *chosen = json_array_get(wardrobe->archetypes, below(&dice, archetype_count));
        json_object_set_new(outfit.request, "archetype",
                            json_pack("{ss}", "name", json_get_string(chosen, "name")));
    }
    for (WearableType type = archetype_count > 0 ? WEARABLE_SHIRT : WEARABLE_SHAPE;
         type < WEARABLE_TYPE_COUNT; type++) {
        size_t stocked = wardrobe->stock[type].count;
        if (below(&dice, 100) >= (popularity[type] || !stocked ? popularity[type] : 20))
            continue;
        Wearable *wearable =
            stocked ? wearable_copy(arena, wardrobe->stock[type].items[below(&dice, stocked)])
                    : invent(wardrobe, arena, type, &dice);
        if (!stocked)
            put_on_textures(wardrobe, arena, number, wearable, &outfit);
        if (type == WEARABLE_SHIRT)
            colour_shirt(arena, wearable, wardrobe->seed, change ? change : number);
        add_to_request(arena, wearable, &outfit);
    }
    add_own_textures(&outfit);
    return outfit;
}

Uuid wardrobe_agent(const Wardrobe *wardrobe, uint32_t number)
{
    Uuid id = UUID_INIT(0x10ad7e57, 0, 0x8000, 0x8000, 0);
    for (int i = 0; i < 4; i++) {
        id.bytes[i < 2 ? 5 - i : 13 - i] = (uint8_t)(wardrobe->seed >> 8 * i);
        id.bytes[15 - i] = (uint8_t)(number >> 8 * i);
    }
    return id;
}

bool wardrobe_save(const Wardrobe *wardrobe, const char *folder, uint32_t number, Error *err)
{
    Arena *arena = arena_new();
    WardrobeOutfit outfit = wardrobe_outfit(wardrobe, arena, number, 0);
    const json_t *wearables = json_object_get(outfit.request, "wearables");
    const char *stem = arena_printf(arena, "%s/%06u", folder, (unsigned)number);
    Buffer text = {0};
    json_write(&text, outfit.request, true);
    Bytes request = arena_adopt(arena, &text);
    bool ok = file_make_folder(stem, err);
    if (ok)
        ok = file_write(arena_printf(arena, "%s.json", stem), request, err);
    for (size_t i = 0; ok && i < json_array_size(wearables); i++)
        ok = file_write(arena_printf(arena, "%s/%02zu.txt", stem, i),
                        json_bytes(json_object_get(json_array_get(wearables, i), "text")), err);
    for (size_t i = 0; ok && i < outfit.own_count; i++)
        ok = file_write(arena_printf(arena, "%s/%s.j2c", stem, uuid_text(outfit.own[i].id).text),
                        outfit.own[i].file->bytes, err);
    arena_free(arena);
    return ok;
}

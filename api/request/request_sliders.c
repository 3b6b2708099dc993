#include "api/request/request_sliders.h"

#include <string.h>

#include "core/format/near_names.h"

static bool is_worn(const Outfit *outfit, const Slider *slider)
{
    return outfit->stacks[slider->param->owner].count > 0;
}

typedef bool SliderMatch(const Slider *slider, const char *name);

/* Those that match the name. If any is on something that is worn, only those that are. */
static Sliders find(Arena *arena, Sliders all, const Outfit *outfit, SliderMatch *matches,
                    const char *name)
{
    Sliders called = {0};
    Sliders worn = {0};
    for (size_t i = 0; i < all.count; i++) {
        if (!matches(&all.items[i], name))
            continue;
        *ARENA_APPEND(arena, called.items, called.count) = all.items[i];
        if (is_worn(outfit, &all.items[i]))
            *ARENA_APPEND(arena, worn.items, worn.count) = all.items[i];
    }
    return worn.count > 0 ? worn : called;
}

static void list_names(Sliders sliders, Error *err)
{
    for (size_t i = 0; i < sliders.count; i++)
        error_append(err, "%s \"%s\"", i ? "," : "", sliders.items[i].name);
}

static bool refuse_name(Arena *arena, Sliders all, const Outfit *outfit, const char *name,
                        Error *err)
{
    error_set(err, ERROR_INVALID, "the character has no slider \"%.80s\"", name);
    Sliders tints = find(arena, all, outfit, slider_is_part_of_colour, name);
    if (tints.count > 0) {
        error_append(err, "; a colour is mixed from Red, Green and Blue, so move");
        list_names(tints, err);
        return false;
    }
    NearNames near = {name};
    for (size_t i = 0; i < all.count; i++)
        near_names_offer(&near, all.items[i].name);
    near_names_blame(&near, err);
    error_append(err, " (`kiln character` and /v1/character list them)");
    return false;
}

static bool check_one_meaning(Sliders found, const char *name, Error *err)
{
    bool is_clear = true;
    for (size_t i = 1; i < found.count; i++)
        is_clear &= strcmp(found.items[i].name, found.items[0].name) == 0;
    if (is_clear)
        return true;
    error_set(err, ERROR_INVALID, "several sliders are called \"%.80s\"; choose one of", name);
    list_names(found, err);
    return false;
}

static bool move_slider(Request *request, Sliders all, Outfit *outfit, RequestSlider moved,
                        Error *err)
{
    Sliders found = find(request->arena, all, outfit, slider_is_called, moved.name);
    if (found.count == 0)
        return refuse_name(request->arena, all, outfit, moved.name, err);
    if (!check_one_meaning(found, moved.name, err))
        return false;
    for (size_t i = 0; i < found.count; i++) {
        const Slider *slider = &found.items[i];
        WearableParam setting = {slider->param->id, slider_value(slider, moved.position)};
        if (!outfit_set_param(outfit, setting, &request->warnings, err))
            return false;
    }
    return true;
}

bool request_move_sliders(Request *request, const Character *character, Outfit *outfit, Error *err)
{
    for (size_t i = 0; i < request->param_count; i++) {
        if (!outfit_set_param(outfit, request->params[i], &request->warnings, err))
            return FAIL_IN(err, "params.%d", request->params[i].id);
    }
    for (size_t i = 0; i < request->slider_count; i++) {
        if (!move_slider(request, character->sliders, outfit, request->sliders[i], err))
            return FAIL_IN(err, "sliders");
    }
    return true;
}

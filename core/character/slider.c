#include "core/character/slider.h"

#include <stdio.h>
#include <string.h>

#include "core/format/near_names.h"

typedef struct {
    const char *key, *text;
} Wording;

/* By edit_group, in the viewer's order. */
static const Wording groups[] = {
    {"dummy", "Body"},
    {"shape_body", "Body"},
    {"shape_head", "Head"},
    {"shape_eyes", "Eyes"},
    {"shape_ears", "Ears"},
    {"shape_nose", "Nose"},
    {"shape_mouth", "Mouth"},
    {"shape_chin", "Chin"},
    {"shape_torso", "Torso"},
    {"shape_legs", "Legs"},
    {"skin_color", "Skin Color"},
    {"skin_facedetail", "Face Detail"},
    {"skin_makeup", "Makeup"},
    {"skin_bodydetail", "Body Detail"},
    {"hair_color", "Color"},
    {"hair_style", "Style"},
    {"hair_eyebrows", "Eyebrows"},
    {"hair_facial", "Facial"},
    {"physics_breasts_updown", "Breast Bounce"},
    {"physics_breasts_inout", "Breast Cleavage"},
    {"physics_breasts_leftright", "Breast Sway"},
    {"physics_belly_updown", "Belly Bounce"},
    {"physics_butt_updown", "Butt Bounce"},
    {"physics_butt_leftright", "Butt Sway"},
    {"physics_advanced", "Advanced"},
};

/* Where the viewer shows other words than the definition's label. */
static const Wording titles[] = {
    {"male", "Sex"},
    {"Big Hair Front", "Big Hair: Front"},
    {"Big Hair Top", "Big Hair: Top"},
    {"Big Hair Back", "Big Hair: Back"},
    {"Hair Front", "Hair: Front"},
    {"Hair Sides", "Hair: Sides"},
    {"Hair Back", "Hair: Back"},
    {"Hair Volume", "Hair: Volume"},
    {"Slit Front", "Slit: Front"},
    {"Slit Back", "Slit: Back"},
    {"Slit Left", "Slit: Left"},
    {"Slit Right", "Slit: Right"},
    {"bustle skirt", "Bustle Skirt"},
    {"Out Shdw Color", "Outer Shadow Color"},
    {"Out Shdw Opacity", "Outer Shadow Opacity"},
    {"In Shdw Color", "Inner Shadow Color"},
    {"In Shdw Opacity", "Inner Shadow Opacity"},
};

/* Returns `count` if it is not there. */
static size_t find_wording(const Wording *table, size_t count, const char *key)
{
    size_t i = 0;
    while (i < count && strcmp(table[i].key, key) != 0)
        i++;
    return i;
}

static size_t group_index(const Param *param)
{
    return find_wording(groups, COUNT_OF(groups), param->edit_group);
}

/* "shirt_red" is one third of the viewer's colour picker. NULL for any other param. */
static const char *tint_of(const Param *param)
{
    static const Wording tints[] = {{"_red", "Red"}, {"_green", "Green"}, {"_blue", "Blue"}};
    const char *suffix = strrchr(param->label, '_');
    size_t i = find_wording(tints, COUNT_OF(tints), suffix ? suffix : "");
    return i < COUNT_OF(tints) ? tints[i].text : NULL;
}

/* "Butt Physics Mass" is "Butt Mass". "Butt Physics UpDown Gain" is "Gain", in its group. */
static const char *physics_title(Arena *arena, const Param *param, const char *physics)
{
    const char *rest = physics + strlen(" Physics");
    const char *after_direction = strchr(rest + 1, ' ');
    if (after_direction)
        return after_direction + 1;
    return arena_printf(arena, "%.*s%s", (int)(physics - param->label), param->label, rest);
}

static const char *title_of(Arena *arena, const Param *param)
{
    size_t i = find_wording(titles, COUNT_OF(titles), param->label);
    if (i < COUNT_OF(titles))
        return titles[i].text;
    if (tint_of(param))
        return tint_of(param);
    const char *physics = strstr(param->label, " Physics ");
    if (physics)
        return physics_title(arena, param, physics);
    char *title = arena_string(arena, param->label);
    for (char *gap = title; (gap = strchr(gap, '_'));)
        *gap = ' ';
    return title;
}

static Slider slider_for(Arena *arena, const Definition *definition, const Param *param)
{
    size_t group = group_index(param);
    bool is_sex = param == definition->male;
    return (Slider){
        .param = param,
        .group = group < COUNT_OF(groups) ? groups[group].text
                 : tint_of(param)         ? "Tint"
                                          : "",
        .title = title_of(arena, param),
        .min_label = is_sex ? "Female" : param->min_label,
        .max_label = is_sex ? "Male" : param->max_label,
    };
}

static int compare_sliders(const void *a, const void *b)
{
    const Param *first = ((const Slider *)a)->param;
    const Param *second = ((const Slider *)b)->param;
    const double differences[] = {
        (double)first->owner - second->owner,
        (double)(tint_of(first) != NULL) - (tint_of(second) != NULL),
        (double)group_index(first) - (double)group_index(second),
        first->edit_order - second->edit_order,
        (double)first->id - second->id,
    };
    for (size_t i = 0; i < COUNT_OF(differences); i++)
        if (differences[i] != 0)
            return differences[i] < 0 ? -1 : 1;
    return 0;
}

/* The two sexes each have a slider "Torso Muscles", and share its name. */
static const char *name_of(Arena *arena, Sliders all, const Slider *slider)
{
    const char *prefix = NULL;
    for (const Slider *other = all.items; other < all.items + all.count; other++) {
        if (strcmp(other->title, slider->title) != 0)
            continue;
        if (other->param->owner != slider->param->owner)
            prefix = prefix ? prefix : wearable_type_name(slider->param->owner);
        else if (strcmp(other->group, slider->group) != 0)
            prefix = slider->group;
    }
    return prefix ? arena_printf(arena, "%s/%s", prefix, slider->title) : slider->title;
}

Sliders sliders_of(Arena *arena, const Definition *definition)
{
    Sliders all = {0};
    for (size_t i = 0; i < definition->param_count; i++) {
        const Param *param = definition->params[i];
        if (param->group == 0 && param->owner != WEARABLE_NONE)
            *ARENA_APPEND(arena, all.items, all.count) = slider_for(arena, definition, param);
    }
    if (all.items)
        qsort(all.items, all.count, sizeof *all.items, compare_sliders);
    for (size_t i = 0; i < all.count; i++)
        all.items[i].name = name_of(arena, all, &all.items[i]);
    return all;
}

static bool has_prefix(const Slider *slider, const char *name, size_t length)
{
    char prefix[64] = "";
    memcpy(prefix, name, MIN(length, sizeof prefix - 1));
    return near_names_equal(prefix, wearable_type_name(slider->param->owner)) ||
           near_names_equal(prefix, slider->group);
}

bool slider_is_called(const Slider *slider, const char *name)
{
    const char *slash = strchr(name, '/');
    const char *own = slash ? slash + 1 : name;
    if (!near_names_equal(own, slider->title) && !near_names_equal(own, slider->param->label))
        return false;
    return !slash || has_prefix(slider, name, (size_t)(slash - name));
}

bool slider_is_part_of_colour(const Slider *slider, const char *name)
{
    static const char *const words[] = {"color", "colour", "tint"};
    const char *owner = wearable_type_name(slider->param->owner);
    for (size_t i = 0; tint_of(slider->param) && i < COUNT_OF(words); i++) {
        char with_owner[64];
        snprintf(with_owner, sizeof with_owner, "%s %s", owner, words[i]);
        if (near_names_equal(name, words[i]) || near_names_equal(name, with_owner))
            return true;
    }
    return false;
}

float slider_value(const Slider *slider, float position)
{
    const Param *param = slider->param;
    double value = param->min + ((double)param->max - param->min) * position / SLIDER_SCALE;
    return CLAMP((float)value, param->min, param->max);
}

float slider_position(const Slider *slider, float value)
{
    const Param *param = slider->param;
    float span = param->max - param->min;
    return span > 0 ? CLAMP((value - param->min) / span, 0, 1) * SLIDER_SCALE : 0;
}

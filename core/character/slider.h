/* The params that a viewer's appearance editor shows, with its names, groups and order. */
#pragma once

#include "core/character/definition.h"

enum { SLIDER_SCALE = 100 }; /* a slider goes from 0 to this */

typedef struct {
    const Param *param;
    const char *group; /* such as "Nose"; empty if its wearable has only one */
    const char *title; /* such as "Sleeve Length" */
    const char *name;  /* the title, after its wearable or its group if another has it too */
    const char *min_label, *max_label;
} Slider;

typedef struct {
    Slider *items;
    size_t count;
} Sliders;

Sliders sliders_of(Arena *arena, const Definition *definition);

/*
 * A slider is called by its title or its label in the definition, with or without "wearable/" or
 * "group/" before it. Letter case, spaces and punctuation do not matter.
 */
bool slider_is_called(const Slider *slider, const char *name);

/* Whether it is the Red, Green or Blue of what a name such as "shirt/colour" stands for. */
bool slider_is_part_of_colour(const Slider *slider, const char *name);

float slider_value(const Slider *slider, float position);
float slider_position(const Slider *slider, float value);

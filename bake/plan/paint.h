/* What a layer's params come to: its colour, and the ramps of its coverage. */
#pragma once

#include "bake/compose/recipe.h"
#include "core/avatar/avatar.h"

typedef struct {
    uint8_t colour[4];
    bool specified; /* false for the white of a layer that names no colour */
    bool visible;
} Paint;

/* `worn` is the wearable that the layer is drawn for, or NULL. */
Paint paint_of_layer(const Avatar *avatar, const Worn *worn, const Layer *layer);

/* The table that an alpha param at `value` maps its image through. */
void paint_ramp(const Param *param, float value, uint8_t ramp[RAMP_SIZE]);

uint8_t paint_byte(float channel);

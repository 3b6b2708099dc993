/* The order of float operations here decides bytes in bakes. Do not rearrange. */
#include "bake/plan/paint.h"

#define LEAST_VISIBLE_ALPHA 0.00001F

uint8_t paint_byte(float channel)
{
    return (uint8_t)(CLAMP(channel, 0.0F, 1.0F) * 255.0F);
}

static Colour fold(const Avatar *avatar, const Worn *worn, const ParamList *params, Colour colour)
{
    for (size_t i = 0; i < params->count; i++) {
        const Param *param = params->items[i];
        Colour own = param_colour(param, avatar_effective(avatar, worn, param));
        for (size_t c = 0; c < COUNT_OF(colour.rgba); c++) {
            if (param->colour.operation == COLOUR_ADD)
                colour.rgba[c] += own.rgba[c];
            else if (param->colour.operation == COLOUR_MULTIPLY)
                colour.rgba[c] *= own.rgba[c];
            else
                colour.rgba[c] +=
                    (own.rgba[c] - colour.rgba[c]) * avatar_stored(avatar, worn, param);
        }
    }
    for (size_t c = 0; c < COUNT_OF(colour.rgba); c++)
        colour.rgba[c] = CLAMP(colour.rgba[c], 0.0F, 1.0F);
    return colour;
}

Paint paint_of_layer(const Avatar *avatar, const Worn *worn, const Layer *layer)
{
    bool has_fixed = layer->fixed_colour.rgba[PLANE_ALPHA] > 0;
    if (!layer->global_colour && !has_fixed && layer->colours.count == 0)
        return (Paint){{255, 255, 255, 255}, .visible = true};

    Colour colour = {0};
    if (layer->global_colour)
        colour = fold(avatar, NULL, layer->global_colour, colour);
    else if (has_fixed)
        colour = layer->fixed_colour;
    colour = fold(avatar, worn, &layer->colours, colour);

    Paint paint = {.specified = true, .visible = colour.rgba[PLANE_ALPHA] >= LEAST_VISIBLE_ALPHA};
    for (size_t c = 0; c < COUNT_OF(paint.colour); c++)
        paint.colour[c] = paint_byte(colour.rgba[c]);
    return paint;
}

void paint_ramp(const Param *param, float value, uint8_t ramp[RAMP_SIZE])
{
    float domain = param->alpha.domain;
    float edge = CLAMP(1.0F - value, 0.0F, 1.0F);
    if (domain < LEAST_VISIBLE_ALPHA) {
        for (int i = 0; i < RAMP_SIZE; i++)
            ramp[i] = i >= paint_byte(edge) ? 255 : 0;
        return;
    }
    float slope = 1.0F / domain;
    float offset = slope * ((1.0F - domain) * edge);
    for (int i = 0; i < RAMP_SIZE; i++)
        ramp[i] = paint_byte((float)i / 255.0F * slope - offset);
}

/* The order of float operations here decides bytes on the wire and in bakes. Do not rearrange. */
#include "core/character/param.h"

#include <float.h>
#include <math.h>

enum { GROUP_TWEAKABLE = 0, GROUP_TRANSMITTED_ONLY = 3 };

const char *param_kind_name(ParamKind kind)
{
    static const char *const names[] = {
        [PARAM_SKELETON] = "param_skeleton", [PARAM_MORPH] = "param_morph",
        [PARAM_COLOUR] = "param_color",      [PARAM_ALPHA] = "param_alpha",
        [PARAM_DRIVER] = "param_driver",
    };
    return names[kind];
}

const char *param_sex_name(Sex sex)
{
    static const char *const names[] = {
        [SEX_BOTH] = "both", [SEX_FEMALE] = "female", [SEX_MALE] = "male"};
    return names[sex];
}

bool param_is_transmitted(const Param *param)
{
    return param->group == GROUP_TWEAKABLE || param->group == GROUP_TRANSMITTED_ONLY;
}

uint8_t param_byte(const Param *param, float value)
{
    if (param->max == param->min)
        return 0;
    value = CLAMP(value, param->min, param->max);
    return (uint8_t)((value - param->min) / (param->max - param->min) * 255.0F);
}

float param_from_byte(const Param *param, uint8_t byte)
{
    float range = param->max - param->min;
    float value = (float)byte * (1.0F / 255.0F) * range + param->min;
    return fabsf(value) < range / 255.0F ? 0 : value;
}

float param_nearest_with_byte(const Param *param, float value, uint8_t byte)
{
    float outside = CLAMP(value, param->min, param->max);
    if (param_byte(param, outside) == byte)
        return outside;
    float middle = param->min + ((float)byte + 0.5F) / 255.0F * (param->max - param->min);
    float inside = MIN(middle, param->max);
    for (int i = 0; i < FLT_MANT_DIG; i++) {
        float between = (inside + outside) / 2;
        *(param_byte(param, between) == byte ? &inside : &outside) = between;
    }
    return inside;
}

float param_drive(const Param *driver, const Driven *driven, float value)
{
    float low = driven->param->min;
    float high = driven->param->max;
    if (value <= driven->min1)
        return driven->min1 == driven->max1 && driven->min1 <= driver->min ? high : low;
    if (value <= driven->max1)
        return low + (value - driven->min1) / (driven->max1 - driven->min1) * (high - low);
    if (value <= driven->max2)
        return high;
    if (value <= driven->min2)
        return high + (value - driven->max2) / (driven->min2 - driven->max2) * (low - high);
    return driven->max2 >= driver->max ? high : low;
}

Colour param_colour(const Param *param, float value)
{
    size_t last = param->colour.count - 1;
    float position = CLAMP(value, 0.0F, 1.0F) * (float)last;
    size_t index = (size_t)position;
    if (index == last)
        return param->colour.stops[last];

    float weight = position - (float)index;
    const Colour *from = &param->colour.stops[index];
    Colour colour;
    for (size_t c = 0; c < COUNT_OF(colour.rgba); c++)
        colour.rgba[c] = (1.0F - weight) * from[0].rgba[c] + weight * from[1].rgba[c];
    return colour;
}

/* Surfaces that suit any texture layout: skin, and the example outfit's own textures. */
#include <math.h>

#include "bake/asset/stand_ins.h"
#include "tools/starter/drawings.h"

#define EXAMPLE_ASSET(number) "assets/6b696c6e-0000-4000-8000-00000000000" #number ".png"

static Ink skin_grain(float x, float y)
{
    return pattern_grey(0.965F + 0.02F * pattern_noise(170 * x, 170 * y) +
                            0.015F * pattern_noise(18 * x, 18 * y),
                        1);
}

static Ink stripes(float x, float y)
{
    float knit = 0.95F + 0.05F * pattern_noise(256 * x, 128 * y);
    float stripe = pattern_ease(0.1F, 0.5F, sinf(y * 2 * (float)M_PI * 32));
    return (Ink){knit * (0.82F + 0.16F * stripe), knit * (0.25F + 0.7F * stripe),
                 knit * (0.2F + 0.7F * stripe), 1};
}

static Ink denim(float x, float y)
{
    float twill = 0.05F * sinf((x + y) * 2 * (float)M_PI * 128);
    return pattern_grey(0.68F + twill + 0.12F * pattern_noise(230 * x, 30 * y) +
                            0.12F * pattern_noise(9 * x, 5 * y),
                        1);
}

const Drawing drawings_of_fabric[] = {
    {"skin_grain.tga", skin_grain, IMAGE_GREY},    {EXAMPLE_ASSET(1), stand_in_hair, IMAGE_RGBA},
    {EXAMPLE_ASSET(2), stand_in_iris, IMAGE_RGBA}, {EXAMPLE_ASSET(3), stripes, IMAGE_RGB},
    {EXAMPLE_ASSET(4), denim, IMAGE_RGB},          {0},
};

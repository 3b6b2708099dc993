/*
 * The body's outline and shading, and the masks that cut garments. A mask is brightest where the
 * garment is always present: a slider at v keeps what is brighter than 1 - v.
 */
#include <math.h>

#include "tools/starter/drawings.h"
#include "tools/starter/figure.h"

/* Paint goes this far past the outline, so that sampling at the edge never meets the backdrop. */
#define BLEED 0.008F

/* Distances to an outline, negative inside. */
static float outside_torso(FigurePoint p)
{
    float nearest = 1;
    for (int step = -4; step <= 4; step++) {
        float rise = 0.006F * (float)step;
        float out = fabsf(p.side) - figure_trunk(p.height + rise);
        nearest = MIN(nearest, out > 0 ? hypotf(out, rise) : out + 2 * fabsf(rise));
    }
    return MAX(nearest, MAX(FIGURE_WAIST - p.height, p.height - FIGURE_NECK_TOP));
}

static float outside_arm(FigurePoint p)
{
    float along;
    float across;
    figure_arm_place(p, &along, &across);
    float out = hypotf(MIN(along, 0.0F), across) - figure_arm(along);
    return MAX(out, along - FIGURE_ARM_LENGTH);
}

static float outside_upper(float x, float y)
{
    FigurePoint p = figure_upper_point(x, y);
    return MIN(outside_torso(p), outside_arm(p));
}

static float outside_lower(float x, float y)
{
    FigurePoint p = figure_lower_point(x, y);
    float leg = fabsf(fabsf(p.side) - FIGURE_HIP_OFFSET) - figure_leg(p.height);
    float hips = fabsf(p.side) - figure_trunk(p.height);
    return MIN(MAX(leg, MAX(FIGURE_TOE - p.height, p.height - 0.95F)),
               MAX(hips, MAX(FIGURE_CROTCH - p.height, p.height - FIGURE_WAIST)));
}

static Ink level(float value)
{
    return pattern_grey(value, 1);
}

static Ink backdrop(float outside)
{
    float shadow = 1 - 0.12F * pattern_ease(0.03F, BLEED, outside);
    return (Ink){0.93F * shadow, 0.92F * shadow, 0.9F * shadow,
                 pattern_ease(BLEED, BLEED + 0.004F, outside)};
}

static Ink upper_backdrop(float x, float y)
{
    return backdrop(outside_upper(x, y));
}

static Ink lower_backdrop(float x, float y)
{
    return backdrop(outside_lower(x, y));
}

static Ink upper_shading(float x, float y)
{
    FigurePoint p = figure_upper_point(x, y);
    float under_chin = pattern_ease(1.52F, 1.6F, p.height);
    return level(0.06F * pattern_ease(-0.03F, 0, outside_upper(x, y)) + 0.12F * under_chin);
}

static Ink lower_shading(float x, float y)
{
    return level(0.1F * pattern_ease(-0.04F, 0, outside_lower(x, y)));
}

/* 0 at the shoulder and anywhere on the torso. */
static float down_the_arm(FigurePoint p)
{
    float along;
    float across;
    figure_arm_place(p, &along, &across);
    return fabsf(across) < 0.085F && fabsf(p.side) > 0.15F ? MAX(along, 0.0F) : 0;
}

static Ink sleeves(float x, float y)
{
    return level(1 - down_the_arm(figure_upper_point(x, y)) / FIGURE_WRIST);
}

static Ink gloves(float x, float y)
{
    return level(down_the_arm(figure_upper_point(x, y)) / (FIGURE_WRIST + 0.1F));
}

static Ink hem(float x, float y)
{
    FigurePoint p = figure_upper_point(x, y);
    return level(down_the_arm(p) > 0 ? 1 : 0.12F + (p.height - FIGURE_WAIST) / 0.3F);
}

static Ink collar(float x, float y)
{
    FigurePoint p = figure_upper_point(x, y);
    float below = MAX(1.53F - p.height, 0.0F) * (p.back ? 1.8F : 1);
    return level((hypotf(p.side, below) - 0.06F) / 0.11F);
}

static Ink opening(float x, float y)
{
    FigurePoint p = figure_upper_point(x, y);
    return level(p.back ? 1 : 0.03F + fabsf(p.side) / 0.06F);
}

static Ink legs(float x, float y)
{
    return level((figure_lower_point(x, y).height - 0.03F) / (FIGURE_CROTCH + 0.05F));
}

static Ink waist(float x, float y)
{
    return level(0.12F + (FIGURE_WAIST - figure_lower_point(x, y).height) / 0.2F);
}

static Ink feet(float x, float y)
{
    return level(1 - figure_lower_point(x, y).height / 0.55F);
}

static Ink tails(float x, float y)
{
    return level(1 - (FIGURE_WAIST - figure_lower_point(x, y).height) / 0.25F);
}

/* The skirt's texture wraps round the body, with the front in the middle. */
static Ink skirt_length(float x, float y)
{
    (void)x;
    return level(1 - y);
}

static Ink skirt_slit(float x, float y)
{
    return level(1 - y + 14 * fabsf(x - 0.5F));
}

const Drawing drawings_of_body[] = {
    {"upper_backdrop.tga", upper_backdrop, IMAGE_RGBA},
    {"lower_backdrop.tga", lower_backdrop, IMAGE_RGBA},
    {"upper_shading.tga", upper_shading, IMAGE_GREY},
    {"lower_shading.tga", lower_shading, IMAGE_GREY},
    {"sleeves.tga", sleeves, IMAGE_GREY},
    {"gloves.tga", gloves, IMAGE_GREY},
    {"hem.tga", hem, IMAGE_GREY},
    {"collar.tga", collar, IMAGE_GREY},
    {"opening.tga", opening, IMAGE_GREY},
    {"legs.tga", legs, IMAGE_GREY},
    {"waist.tga", waist, IMAGE_GREY},
    {"feet.tga", feet, IMAGE_GREY},
    {"tails.tga", tails, IMAGE_GREY},
    {"skirt_length.tga", skirt_length, IMAGE_GREY},
    {"skirt_slit.tga", skirt_slit, IMAGE_GREY},
    {0},
};

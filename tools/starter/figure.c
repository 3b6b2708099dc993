#include "tools/starter/figure.h"

#include <math.h>
#include <stddef.h>

#include "core/base/macros.h"

/* The metres that a texture's side stands for, and the height at its top. */
#define UPPER_SPAN 1.46F
#define UPPER_TOP 1.66F
#define LOWER_SPAN 1.22F
#define LOWER_TOP 1.11F
#define ARM_DROOP 0.66F /* radians */

typedef struct {
    float at, value;
} Knot;

static float slope_at(const Knot *knots, size_t count, size_t i)
{
    const Knot *before = &knots[i > 0 ? i - 1 : i];
    const Knot *after = &knots[i + 1 < count ? i + 1 : i];
    return (after->value - before->value) / (after->at - before->at);
}

/* A smooth curve through the knots, level beyond its ends. */
static float curve(const Knot *knots, size_t count, float at)
{
    size_t i = 0;
    while (i + 2 < count && at > knots[i + 1].at)
        i++;
    float span = knots[i + 1].at - knots[i].at;
    float t = CLAMP((at - knots[i].at) / span, 0.0F, 1.0F);
    float bend = t * (1 - t) * span *
                 ((1 - t) * slope_at(knots, count, i) - t * slope_at(knots, count, i + 1));
    return knots[i].value + (knots[i + 1].value - knots[i].value) * t * t * (3 - 2 * t) + bend;
}

float figure_trunk(float height)
{
    static const Knot knots[] = {{0.86F, 0.172F}, {0.95F, 0.17F},   {1.06F, 0.142F},
                                 {1.14F, 0.13F},  {1.3F, 0.15F},    {1.42F, 0.163F},
                                 {1.47F, 0.14F},  {1.495F, 0.075F}, {1.52F, 0.049F},
                                 {1.56F, 0.044F}, {1.62F, 0.045F}};
    return curve(knots, COUNT_OF(knots), height);
}

float figure_arm(float along)
{
    static const Knot knots[] = {{0, 0.052F},     {0.1F, 0.048F}, {0.27F, 0.037F}, {0.35F, 0.038F},
                                 {0.51F, 0.025F}, {0.58F, 0.04F}, {0.65F, 0.031F}, {0.68F, 0.012F}};
    return curve(knots, COUNT_OF(knots), along);
}

float figure_leg(float height)
{
    static const Knot knots[] = {{-0.06F, 0.025F}, {-0.03F, 0.047F}, {0.03F, 0.04F},
                                 {0.1F, 0.033F},   {0.36F, 0.054F},  {0.5F, 0.051F},
                                 {0.72F, 0.075F},  {0.87F, 0.083F},  {0.95F, 0.08F}};
    return curve(knots, COUNT_OF(knots), height);
}

FigurePoint figure_upper_point(float x, float y)
{
    bool back = y >= 0.5F;
    return (FigurePoint){back, (x - 0.5F) * UPPER_SPAN,
                         UPPER_TOP - (back ? y - 0.5F : y) * UPPER_SPAN};
}

FigurePoint figure_lower_point(float x, float y)
{
    bool back = x >= 0.5F;
    return (FigurePoint){back, (x - (back ? 0.75F : 0.25F)) * LOWER_SPAN,
                         LOWER_TOP - y * LOWER_SPAN};
}

void figure_upper_place(FigurePoint point, float *x, float *y)
{
    *x = 0.5F + point.side / UPPER_SPAN;
    *y = (point.back ? 0.5F : 0) + (UPPER_TOP - point.height) / UPPER_SPAN;
}

void figure_lower_place(FigurePoint point, float *x, float *y)
{
    *x = (point.back ? 0.75F : 0.25F) + point.side / LOWER_SPAN;
    *y = (LOWER_TOP - point.height) / LOWER_SPAN;
}

FigurePoint figure_arm_point(bool back, float along, float across)
{
    return (FigurePoint){
        back, FIGURE_SHOULDER_OFFSET + along * cosf(ARM_DROOP) + across * sinf(ARM_DROOP),
        FIGURE_SHOULDER_HEIGHT - along * sinf(ARM_DROOP) + across * cosf(ARM_DROOP)};
}

void figure_arm_place(FigurePoint point, float *along, float *across)
{
    float out = fabsf(point.side) - FIGURE_SHOULDER_OFFSET;
    float up = point.height - FIGURE_SHOULDER_HEIGHT;
    *along = out * cosf(ARM_DROOP) - up * sinf(ARM_DROOP);
    *across = out * sinf(ARM_DROOP) + up * cosf(ARM_DROOP);
}

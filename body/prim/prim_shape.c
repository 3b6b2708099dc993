#include "body/prim/prim_shape.h"

#include <math.h>
#include <stddef.h>
#include <stdint.h>

#include "core/base/macros.h"

enum { CURVE_CIRCLE = 0, CURVE_SQUARE = 1, CURVE_EQUILATERAL = 3, CURVE_HALF_CIRCLE = 5 };
enum { CURVE_PATH_CIRCLE = 0x20, CURVE_PATH_OLD_CIRCLE = 0x30, CURVE_PATH_FLEXIBLE = 0x80 };

#define CUT_STEP 0.00002F
#define LEAST_CUT 0.02F

static PrimSpan cut_of(int begin, int end)
{
    PrimSpan cut = {(float)begin * CUT_STEP, 1 - (float)end * CUT_STEP};
    cut.end = CLAMP(cut.end, LEAST_CUT, 1.0F);
    cut.begin = CLAMP(cut.begin, 0.0F, cut.end - LEAST_CUT);
    return cut;
}

/* These are signed bytes, which some writers store as unsigned. */
static float hundredths(int byte, float limit)
{
    float value = (float)(int8_t)byte / 100;
    return CLAMP(value, -limit, limit);
}

static float ratio_of(int scale, float least, float most)
{
    float ratio = (200 - (float)scale) / 100;
    return CLAMP(ratio, least, most);
}

static void read_profile(const PrimNumbers *numbers, PrimShape *shape)
{
    static const OutlineKind holes[] = {OUTLINE_CIRCLE, OUTLINE_SQUARE, OUTLINE_TRIANGLE};
    int curve = numbers->profile_curve & 0xf;
    size_t hole = numbers->profile_curve >> 4 & 0xf;
    shape->outline = OUTLINE_TRIANGLE;
    if (curve == CURVE_CIRCLE || curve > CURVE_HALF_CIRCLE)
        shape->outline = OUTLINE_CIRCLE;
    else if (curve == CURVE_SQUARE)
        shape->outline = OUTLINE_SQUARE;
    else if (curve == CURVE_HALF_CIRCLE)
        shape->outline = OUTLINE_HALF_CIRCLE;
    shape->has_own_hole = hole > 0 && hole <= COUNT_OF(holes);
    shape->hole = shape->has_own_hole ? holes[hole - 1] : shape->outline;

    bool is_tight =
        curve == CURVE_CIRCLE || curve == CURVE_EQUILATERAL || curve == CURVE_HALF_CIRCLE;
    float most_hollow = is_tight && shape->hole == OUTLINE_SQUARE ? 0.7F : 0.95F;
    shape->hollow = CLAMP((float)numbers->profile_hollow * CUT_STEP, 0.0F, most_hollow);
    shape->profile_cut = cut_of(numbers->profile_begin, numbers->profile_end);
}

static PathKind path_of(int curve)
{
    if (curve == CURVE_PATH_CIRCLE || curve == CURVE_PATH_OLD_CIRCLE)
        return PATH_CIRCLE;
    return curve == CURVE_PATH_FLEXIBLE ? PATH_FLEXIBLE : PATH_LINE;
}

/* A ring's tube must not reach past the middle. */
static float limit_radius_offset(const PrimShape *shape, float offset)
{
    float narrowing = offset * shape->taper.y < 0 ? 0 : fabsf(shape->taper.y);
    float most = 1 - shape->ratio.y * (1 - narrowing) / (1 - shape->ratio.y);
    return CLAMP(offset, -most, most);
}

/* Several turns must lie beside each other. */
static float limit_skew(const PrimShape *shape, float skew)
{
    float least = 1 - 1 / (shape->revolutions * shape->ratio.x + 1);
    if (shape->revolutions <= 1 || fabsf(skew) >= least)
        return skew;
    return skew < 0 ? -least : least;
}

PrimShape prim_shape_of(const PrimNumbers *numbers)
{
    PrimShape shape = {
        .path = path_of(numbers->path_curve),
        .path_cut = cut_of(numbers->path_begin, numbers->path_end),
        .twist = {hundredths(numbers->twist_begin, 1), hundredths(numbers->twist, 1)},
        .ratio = {ratio_of(numbers->scale_x, 0, 2), ratio_of(numbers->scale_y, 0, 2)},
        .shear = {hundredths(numbers->shear_x, 0.5F), hundredths(numbers->shear_y, 0.5F)},
        .taper = {hundredths(numbers->taper_x, 1), hundredths(numbers->taper_y, 1)},
        .revolutions = CLAMP(1 + 0.015F * (float)numbers->revolutions, 1.0F, 4.0F),
    };
    read_profile(numbers, &shape);
    bool is_ring = shape.path == PATH_CIRCLE && shape.outline != OUTLINE_HALF_CIRCLE;
    if (is_ring) {
        shape.ratio.x = ratio_of(numbers->scale_x, 0.05F, 1);
        shape.ratio.y = ratio_of(numbers->scale_y, 0.05F, 0.5F);
        shape.radius_offset = limit_radius_offset(&shape, hundredths(numbers->radius_offset, 1));
    }
    shape.skew = limit_skew(&shape, hundredths(numbers->skew, 0.95F));
    return shape;
}

float prim_shape_radius(int corners)
{
    switch (corners) {
    case 4:
        return 0.707107F;
    case 5:
        return 0.53F;
    case 6:
        return 0.525F;
    default:
        return 0.5F;
    }
}

/* The numbers that make a prim: a profile, swept along a path. */
#pragma once

#include <stdbool.h>

/* As they are stored, in an object's <Shape>. */
typedef struct {
    int profile_curve, profile_begin, profile_end, profile_hollow;
    int path_curve, path_begin, path_end;
    int scale_x, scale_y, shear_x, shear_y, taper_x, taper_y;
    int twist_begin, twist, radius_offset, revolutions, skew;
} PrimNumbers;

typedef enum { OUTLINE_CIRCLE, OUTLINE_SQUARE, OUTLINE_TRIANGLE, OUTLINE_HALF_CIRCLE } OutlineKind;
typedef enum { PATH_LINE, PATH_CIRCLE, PATH_FLEXIBLE } PathKind;

typedef struct {
    float begin, end;
} PrimSpan;

typedef struct {
    float x, y;
} PrimPair;

/* The same numbers in their own units, within the limits that viewers put on them. */
typedef struct {
    OutlineKind outline, hole;
    bool has_own_hole; /* its kind was chosen, and is not just the outline's */
    PathKind path;
    PrimSpan profile_cut, path_cut, twist;
    PrimPair ratio, shear, taper;
    float hollow, revolutions, radius_offset, skew;
} PrimShape;

PrimShape prim_shape_of(const PrimNumbers *numbers);

/* The distance of a regular polygon's corners from its middle, such that it fills the unit box. */
float prim_shape_radius(int corners);

static inline float prim_lerp(float from, float to, float t)
{
    return from + (to - from) * t;
}

#include "body/prim/profile.h"

#include <math.h>

#include "core/base/macros.h"

/* A regular polygon, or half of one. Angles are in turns. */
typedef struct {
    int sides;
    float phase, span;
    int pieces; /* of each side */
    float size;
} Polygon;

static ProfilePoint corner_of(const Polygon *polygon, int corner)
{
    float s = (float)corner / (float)polygon->sides;
    float angle = 2 * (float)M_PI * (s * polygon->span + polygon->phase);
    float radius = prim_shape_radius((int)lroundf((float)polygon->sides / polygon->span));
    return (ProfilePoint){radius * cosf(angle), radius * sinf(angle), s};
}

static void add_point(Profile *profile, const Polygon *polygon, int side, float s)
{
    ProfilePoint from = corner_of(polygon, side);
    ProfilePoint to = corner_of(polygon, side + 1);
    float along = s * (float)polygon->sides - (float)side;
    profile->points[profile->count++] = (ProfilePoint){
        polygon->size * prim_lerp(from.x, to.x, along),
        polygon->size * prim_lerp(from.y, to.y, along),
        polygon->size * s,
        side,
    };
}

static void add_polygon(Profile *profile, const Polygon *polygon, PrimSpan cut)
{
    float sides = (float)polygon->sides;
    int side = (int)(cut.begin * sides);
    for (float from = cut.begin; from < cut.end; side++) {
        float to = MIN((float)(side + 1) / sides, cut.end);
        for (int piece = 0; piece < polygon->pieces; piece++)
            add_point(profile, polygon, side,
                      prim_lerp(from, to, (float)piece / (float)polygon->pieces));
        from = to;
    }
    add_point(profile, polygon, side - 1, cut.end);
}

/* Round a square hole, a circle's corners are made to meet the square's. */
static int round_sides(float exact, int multiple, bool has_square_hole)
{
    return has_square_hole ? (int)ceilf(exact / (float)multiple) * multiple : (int)exact;
}

static Polygon outline_of(const PrimShape *shape, float detail, int pieces)
{
    bool has_square_hole = shape->hollow > 0 && shape->hole == OUTLINE_SQUARE;
    switch (shape->outline) {
    case OUTLINE_SQUARE:
        return (Polygon){4, -0.375F, 1, pieces, 1};
    case OUTLINE_TRIANGLE:
        return (Polygon){3, 0, 1, pieces, 1};
    case OUTLINE_HALF_CIRCLE:
        return (Polygon){round_sides(3 * detail, 2, has_square_hole), 0.5F, 0.5F, 1, 1};
    default:
        return (Polygon){round_sides(6 * detail, 4, has_square_hole), 0, 1, 1, 1};
    }
}

static Polygon hole_of(const PrimShape *shape, Polygon outline, float detail, int pieces)
{
    Polygon hole = outline;
    hole.size = shape->outline == OUTLINE_TRIANGLE ? shape->hollow / 2 : shape->hollow;
    hole.pieces = pieces;
    if (shape->hole == OUTLINE_SQUARE) {
        hole.sides = (int)(4 * outline.span);
    } else if (shape->hole == OUTLINE_TRIANGLE) {
        hole.sides = 3;
    } else {
        hole.sides = (int)(6 * outline.span * detail);
        hole.pieces = 1;
    }
    return hole;
}

static void reverse(ProfilePoint *first, ProfilePoint *last)
{
    for (; first < last; first++, last--) {
        ProfilePoint kept = *first;
        *first = *last;
        *last = kept;
    }
}

Profile profile_of(const PrimShape *shape, float detail, int pieces)
{
    PrimSpan cut = shape->profile_cut;
    Polygon outline = outline_of(shape, detail, pieces);
    Profile profile = {.sides = outline.sides, .is_open = cut.end - cut.begin < 0.99F};
    if (shape->outline == OUTLINE_HALF_CIRCLE)
        profile.is_open = cut.end - cut.begin < 1 || shape->hollow > 0;
    add_polygon(&profile, &outline, cut);
    profile.outline_count = profile.count;
    if (shape->hollow > 0) {
        Polygon hole = hole_of(shape, outline, detail, pieces);
        add_polygon(&profile, &hole, cut);
        reverse(&profile.points[profile.outline_count], &profile.points[profile.count - 1]);
    }
    return profile;
}

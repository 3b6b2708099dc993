#include "body/prim/path.h"

#include "core/base/macros.h"

#define HALF_TURN ((float)M_PI)

static float rows_for_twist(const PrimShape *shape, float detail)
{
    return 3.5F * (detail - 0.5F) * fabsf(shape->twist.end - shape->twist.begin);
}

static float twist_at(const PrimShape *shape, float t)
{
    return prim_lerp(shape->twist.begin, shape->twist.end, t);
}

/* A positive taper narrows the end, and a negative one the start. */
static float taper_at(float taper, float t)
{
    return prim_lerp(MIN(1.0F, 1 + taper), MIN(1.0F, 1 - taper), t);
}

Affine path_line_frame(const PrimShape *shape, float t)
{
    Vec3 size = {taper_at(1 - shape->ratio.x, t), taper_at(1 - shape->ratio.y, t), 1};
    return affine_of((Vec3){0}, quat_about((Vec3){0, 0, 1}, HALF_TURN * twist_at(shape, t)), size);
}

static void make_line(Path *path, const PrimShape *shape, float detail, int pieces)
{
    pieces = MAX(pieces, (int)rows_for_twist(shape, detail) + 1);
    for (int i = 0; i <= pieces; i++) {
        float t = prim_lerp(shape->path_cut.begin, shape->path_cut.end, (float)i / (float)pieces);
        Affine frame = path_line_frame(shape, t);
        frame.origin = (Vec3){shape->shear.x * t, shape->shear.y * t, t - 0.5F};
        path->rows[path->count++] = (PathRow){frame, t};
    }
    path->is_open = true;
}

static void add_circle_row(Path *path, const PrimShape *shape, int sides, float t)
{
    float angle = 2 * HALF_TURN * shape->revolutions * t;
    float radius =
        prim_shape_radius(sides) * (1 - shape->ratio.y) * taper_at(shape->radius_offset, t);
    float z = radius * sinf(angle);
    Vec3 middle = {shape->shear.x * z + shape->skew * (t - 0.5F),
                   radius * cosf(angle) + shape->shear.y * z, z};
    Quat twist = quat_about((Vec3){0, 0, 1}, HALF_TURN * (2 * twist_at(shape, t) - 1));
    Quat turn = quat_times(quat_about((Vec3){1, 0, 0}, angle), twist);
    Vec3 size = {shape->ratio.x * (1 - fabsf(shape->skew)) * taper_at(shape->taper.x, t),
                 shape->ratio.y * taper_at(shape->taper.y, t), 1};
    path->rows[path->count++] = (PathRow){affine_of(middle, turn, size), t};
}

static void make_circle(Path *path, const PrimShape *shape, float detail)
{
    PrimSpan cut = shape->path_cut;
    int sides = (int)(floorf(6 * detail + rows_for_twist(shape, detail)) * shape->revolutions);
    add_circle_row(path, shape, sides, cut.begin);
    for (int side = (int)(cut.begin * (float)sides) + 1; (float)side / (float)sides < cut.end;
         side++)
        add_circle_row(path, shape, sides, (float)side / (float)sides);
    add_circle_row(path, shape, sides, cut.end);

    bool is_tapered = shape->taper.x != 0 || shape->taper.y != 0 || shape->radius_offset != 0;
    bool is_twisted = shape->twist.begin != shape->twist.end;
    path->is_open = cut.end - cut.begin < 1 || is_tapered || is_twisted || shape->skew != 0;
}

void path_make(Path *path, const PrimShape *shape, float detail, int pieces)
{
    path->count = 0;
    if (shape->path == PATH_CIRCLE)
        make_circle(path, shape, detail);
    else
        make_line(path, shape, detail, pieces);
}

#include "core/base/vector.h"

static Vec3 axis_of(Quat q)
{
    return (Vec3){q.x, q.y, q.z};
}

static Quat quat_of(Vec3 axis, float w)
{
    return (Quat){axis.x, axis.y, axis.z, w};
}

static float quat_dot(Quat a, Quat b)
{
    return vec_dot(axis_of(a), axis_of(b)) + a.w * b.w;
}

static Quat weighted_sum(Quat a, float first, Quat b, float second)
{
    return quat_of(vec_add(vec_scale(axis_of(a), first), vec_scale(axis_of(b), second)),
                   a.w * first + b.w * second);
}

Quat quat_from_y_up(Quat q)
{
    return quat_of(vec_from_y_up(axis_of(q)), q.w);
}

Quat quat_to_y_up(Quat q)
{
    return quat_of(vec_to_y_up(axis_of(q)), q.w);
}

Quat quat_about(Vec3 axis, float radians)
{
    return quat_of(vec_scale(axis, sinf(radians / 2)), cosf(radians / 2));
}

Quat quat_between(Vec3 from, Vec3 to)
{
    from = vec_unit(from);
    to = vec_unit(to);
    return quat_unit(quat_of(vec_cross(from, to), 1 + vec_dot(from, to)));
}

Quat quat_euler_zyx(Vec3 degrees)
{
    return quat_times(quat_times(quat_about((Vec3){1, 0, 0}, RADIANS(degrees.x)),
                                 quat_about((Vec3){0, 1, 0}, RADIANS(degrees.y))),
                      quat_about((Vec3){0, 0, 1}, RADIANS(degrees.z)));
}

Quat quat_euler_xyz(Vec3 degrees)
{
    return quat_inverse(quat_euler_zyx(vec_scale(degrees, -1)));
}

Quat quat_times(Quat a, Quat b)
{
    Vec3 straight = vec_add(vec_scale(axis_of(b), a.w), vec_scale(axis_of(a), b.w));
    return quat_of(vec_add(straight, vec_cross(axis_of(a), axis_of(b))),
                   a.w * b.w - vec_dot(axis_of(a), axis_of(b)));
}

Quat quat_inverse(Quat q)
{
    return quat_of(vec_scale(axis_of(q), -1), q.w);
}

Quat quat_unit(Quat q)
{
    float length = sqrtf(quat_dot(q, q));
    return length > 1e-9F && isfinite(length) ? weighted_sum(q, 1 / length, q, 0) : QUAT_IDENTITY;
}

/* Straight, and normalised. Between opposite signs it goes the short way, along the arc. */
Quat quat_mix(Quat a, Quat b, float weight)
{
    float cosine = quat_dot(a, b);
    if (cosine >= 0 || cosine < -0.9999F)
        return quat_unit(weighted_sum(a, 1 - weight, b, copysignf(weight, cosine)));
    float angle = acosf(-cosine);
    return quat_unit(weighted_sum(a, sinf((1 - weight) * angle), b, -sinf(weight * angle)));
}

Vec3 quat_rotate(Quat q, Vec3 v)
{
    Vec3 twice = vec_scale(vec_cross(axis_of(q), v), 2);
    return vec_add(vec_add(v, vec_scale(twice, q.w)), vec_cross(axis_of(q), twice));
}

Affine affine_of(Vec3 position, Quat rotation, Vec3 scale)
{
    return (Affine){quat_rotate(rotation, (Vec3){scale.x, 0, 0}),
                    quat_rotate(rotation, (Vec3){0, scale.y, 0}),
                    quat_rotate(rotation, (Vec3){0, 0, scale.z}), position};
}

static Vec3 combine(Vec3 x, Vec3 y, Vec3 z, Vec3 weights)
{
    return vec_add(vec_add(vec_scale(x, weights.x), vec_scale(y, weights.y)),
                   vec_scale(z, weights.z));
}

Vec3 affine_point(const Affine *map, Vec3 point)
{
    return vec_add(combine(map->x, map->y, map->z, point), map->origin);
}

Affine affine_times(Affine a, Affine b)
{
    return (Affine){combine(a.x, a.y, a.z, b.x), combine(a.x, a.y, a.z, b.y),
                    combine(a.x, a.y, a.z, b.z), affine_point(&a, b.origin)};
}

/* The cofactors are the inverse transpose, but for a factor. */
Vec3 affine_normal(const Affine *map, Vec3 normal)
{
    return vec_unit(combine(vec_cross(map->y, map->z), vec_cross(map->z, map->x),
                            vec_cross(map->x, map->y), normal));
}

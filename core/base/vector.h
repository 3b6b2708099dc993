/* Vectors, rotations and affine maps. Avatar space is metres, X forward, Y left, Z up. */
#pragma once

#include <math.h>
#include <stdbool.h>

#define RADIANS(degrees) ((degrees) * (float)(M_PI / 180))

typedef struct {
    float x, y, z;
} Vec3;

typedef struct {
    float x, y, z, w;
} Quat;

/* The images of the three axes, and of the origin. */
typedef struct {
    Vec3 x, y, z, origin;
} Affine;

#define QUAT_IDENTITY ((Quat){0, 0, 0, 1})
#define AFFINE_IDENTITY ((Affine){{1, 0, 0}, {0, 1, 0}, {0, 0, 1}})

static inline Vec3 vec_of(const float v[3])
{
    return (Vec3){v[0], v[1], v[2]};
}

static inline Vec3 vec_add(Vec3 a, Vec3 b)
{
    return (Vec3){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline Vec3 vec_sub(Vec3 a, Vec3 b)
{
    return (Vec3){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline Vec3 vec_scale(Vec3 v, float factor)
{
    return (Vec3){v.x * factor, v.y * factor, v.z * factor};
}

static inline Vec3 vec_times(Vec3 a, Vec3 b)
{
    return (Vec3){a.x * b.x, a.y * b.y, a.z * b.z};
}

static inline Vec3 vec_mix(Vec3 a, Vec3 b, float weight)
{
    return vec_add(a, vec_scale(vec_sub(b, a), weight));
}

static inline Vec3 vec_least(Vec3 a, Vec3 b)
{
    return (Vec3){a.x < b.x ? a.x : b.x, a.y < b.y ? a.y : b.y, a.z < b.z ? a.z : b.z};
}

static inline Vec3 vec_most(Vec3 a, Vec3 b)
{
    return (Vec3){a.x > b.x ? a.x : b.x, a.y > b.y ? a.y : b.y, a.z > b.z ? a.z : b.z};
}

static inline float vec_dot(Vec3 a, Vec3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline Vec3 vec_cross(Vec3 a, Vec3 b)
{
    return (Vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline float vec_length(Vec3 v)
{
    return sqrtf(vec_dot(v, v));
}

/* Always of length 1: what has no direction points up. */
static inline Vec3 vec_unit(Vec3 v)
{
    float length = vec_length(v);
    return length > 1e-18F && isfinite(length) ? vec_scale(v, 1 / length) : (Vec3){0, 0, 1};
}

typedef struct {
    Vec3 low, high;
} Box;

#define BOX_EMPTY ((Box){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}})

static inline void box_include(Box *box, Vec3 point)
{
    box->low = vec_least(box->low, point);
    box->high = vec_most(box->high, point);
}

static inline bool box_contains(Box box, Vec3 point)
{
    return point.x >= box.low.x && point.y >= box.low.y && point.z >= box.low.z &&
           point.x <= box.high.x && point.y <= box.high.y && point.z <= box.high.z;
}

static inline bool box_is_empty(Box box)
{
    return box.low.x > box.high.x;
}

static inline Vec3 box_middle(Box box)
{
    return vec_mix(box.low, box.high, 0.5F);
}

/* BVH, glTF and The Sims all have Y up and Z forward. */
static inline Vec3 vec_from_y_up(Vec3 v)
{
    return (Vec3){v.z, v.x, v.y};
}

static inline Vec3 vec_to_y_up(Vec3 v)
{
    return (Vec3){v.y, v.z, v.x};
}

Quat quat_from_y_up(Quat q);
Quat quat_to_y_up(Quat q);
Quat quat_about(Vec3 axis, float radians);
Quat quat_between(Vec3 from, Vec3 to); /* the shortest turn */
Quat quat_euler_zyx(Vec3 degrees);     /* about Z first, then Y, then X */
Quat quat_euler_xyz(Vec3 degrees);
Quat quat_times(Quat a, Quat b); /* b acts first */
Quat quat_inverse(Quat q);
Quat quat_unit(Quat q);
Quat quat_mix(Quat a, Quat b, float weight); /* as the viewer goes from key to key */
Vec3 quat_rotate(Quat q, Vec3 v);

Affine affine_of(Vec3 position, Quat rotation, Vec3 scale);
Affine affine_times(Affine a, Affine b); /* b acts first */
Vec3 affine_point(const Affine *map, Vec3 point);
Vec3 affine_normal(const Affine *map, Vec3 normal); /* of length 1 */

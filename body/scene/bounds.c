#include "body/scene/bounds.h"

#include "body/motion/stance.h"

/* In metres below the foot's joint: the soles of bare feet, and those of the highest shoes. */
#define BARE_SOLE 0.02F
#define HIGHEST_SHOE 0.3F

void bounds_mark_joints(const Skeleton *skeleton, size_t top, bool *joints)
{
    if (top == JOINT_NONE)
        return;
    joints[top] = true;
    for (size_t i = top + 1; i < skeleton->count; i++)
        joints[i] |= skeleton->joints[i].parent != JOINT_NONE && joints[skeleton->joints[i].parent];
}

static bool would_widen(Box box, const Region *region, const Vertex *vertex, Vec3 *point)
{
    if (region->joints && bounds_carried_share(vertex, region->joints) <= 0.5F)
        return false;
    *point = affine_point(&region->view, vertex->position);
    return point->z >= region->floor && !box_contains(box, *point);
}

static bool may_widen(Box box, const Region *region, const Surface *surface)
{
    if (region->takes && !region->takes(surface, region->context))
        return false;
    if (region->joints && surface->joint != JOINT_NONE && !region->joints[surface->joint])
        return false;
    Vec3 point;
    for (size_t i = 0; i < surface->geometry.vertex_count; i++)
        if (would_widen(box, region, &surface->geometry.vertices[i], &point))
            return true;
    return false;
}

Box bounds_of(const Scene *scene, Region region)
{
    Box box = BOX_EMPTY;
    for (size_t n = 0; n < scene->count; n++) {
        const Surface *surface = &scene->surfaces[n];
        const Geometry *geometry = &surface->geometry;
        if (!may_widen(box, &region, surface))
            continue;
        for (size_t i = 0; i < 3 * geometry->triangle_count; i++) {
            const Vertex *vertex = &geometry->vertices[geometry->triangles[i / 3][i % 3]];
            Vec3 point;
            if (would_widen(box, &region, vertex, &point) && surface_shows(surface, i / 3))
                box_include(&box, point);
        }
    }
    return box;
}

static float height_of_feet(const Scene *scene)
{
    float lowest = INFINITY;
    for (Side side = 0; side < SIDE_COUNT; side++) {
        size_t foot = stance_find_joint(scene->skeleton, "mFoot", side);
        if (foot != JOINT_NONE)
            lowest = MIN(lowest, scene->joints[foot].position.z);
    }
    return lowest;
}

/* The soles are the lowest of what the feet wear. Hover and a pelvis offset lift them off it. */
float bounds_ground(Arena *arena, const Scene *scene, const Figure *figure)
{
    const Skeleton *skeleton = scene->skeleton;
    const Proportions *proportions = figure->proportions;
    float feet = height_of_feet(scene);
    if (!isfinite(feet) || !stance_suits_a_person(skeleton, proportions))
        return -INFINITY;

    Region worn_on_feet = REGION_OF_ALL;
    bool *joints = arena_alloc(arena, skeleton->count, sizeof *joints);
    for (Side side = 0; side < SIDE_COUNT; side++)
        bounds_mark_joints(skeleton, stance_find_joint(skeleton, "mAnkle", side), joints);
    bounds_mark_joints(skeleton, skeleton_find(skeleton, "mHindLimbsRoot"), joints);
    worn_on_feet.joints = joints;
    Box shoes = bounds_of(scene, worn_on_feet);
    if (box_is_empty(shoes) && figure->has_joint_offsets)
        return -INFINITY;

    float soles = CLAMP(shoes.low.z, feet - HIGHEST_SHOE, feet - BARE_SOLE);
    float hover = proportions->size[2] - proportions->height;
    return soles - MAX(hover + figure->lift, 0.0F);
}

#include "body/render/head_box.h"

/* In heights of the face. */
#define NECK_ROOM 0.3F
#define HAIR_ROOM 0.25F

#define FAINT 0.35F /* a surface that is less solid is a glow or a halo */
#define SOLID 0.85F /* one that is less solid may be hair, and is no face */

/* The X at which a line along X goes through the triangle, or -INFINITY. */
static float crossing_of(const Geometry *geometry, size_t triangle, Vec3 line)
{
    Vec3 corners[3];
    for (int i = 0; i < 3; i++)
        corners[i] = vec_sub(geometry->vertices[geometry->triangles[triangle][i]].position, line);
    float x = 0;
    float total = 0;
    for (int i = 0; i < 3; i++) {
        float share = vec_cross(corners[(i + 1) % 3], corners[(i + 2) % 3]).x;
        if (share < 0)
            return -INFINITY;
        x += share * corners[i].x;
        total += share;
    }
    return total > 0 ? x / total : -INFINITY;
}

/* The attachment that is seen from ahead just below the nose, such as a mesh head; or NULL. */
static const Attachment *find_face(const Scene *scene, const bool *on_head, Vec3 lip)
{
    const Attachment *face = NULL;
    float foremost = -INFINITY;
    for (const Surface *surface = scene->surfaces; surface != END_OF(scene->surfaces, scene->count);
         surface++) {
        const Geometry *geometry = &surface->geometry;
        bool is_solid = surface->bake != SLOT_NONE || surface_solidity(surface) > SOLID;
        if (!is_solid || (surface->joint != JOINT_NONE && !on_head[surface->joint]))
            continue;
        for (size_t i = 0; i < geometry->triangle_count; i++) {
            float x = crossing_of(geometry, i, lip);
            const Vertex *corner = &geometry->vertices[geometry->triangles[i][0]];
            if (x <= foremost || bounds_carried_share(corner, on_head) <= 0.5F)
                continue;
            foremost = x;
            face = surface->owner;
        }
    }
    return face;
}

static bool is_of_face(const Surface *surface, const void *face)
{
    if (!surface->owner)
        return surface->bake == SLOT_HEAD;
    return surface->bake == SLOT_HEAD ||
           (surface->owner == face && surface_solidity(surface) > FAINT);
}

static bool is_not_faint(const Surface *surface, const void *context)
{
    (void)context;
    return surface->bake != SLOT_NONE || surface_solidity(surface) > FAINT;
}

/* What hangs far below the neck is left to run out of the picture, as the shoulders do. */
static Box box_above_neck(const Scene *scene, Region region, float neck)
{
    Box box = bounds_of(scene, region);
    if (box_is_empty(box))
        return box;
    region.floor = neck - MAX(box.high.z - neck, 0.0F) / 2;
    if (box.low.z >= region.floor)
        return box;
    Box above = bounds_of(scene, region);
    return box_is_empty(above) ? box : above;
}

Box head_box(Arena *arena, const Scene *scene, Affine turn)
{
    const Skeleton *skeleton = scene->skeleton;
    size_t neck = skeleton_find(skeleton, "mNeck");
    size_t head = skeleton_find(skeleton, "mHead");
    if (neck == JOINT_NONE || head == JOINT_NONE)
        return BOX_EMPTY;
    bool *on_head = arena_alloc(arena, skeleton->count, sizeof *on_head);
    bounds_mark_joints(skeleton, head, on_head);
    float neck_height = scene->joints[neck].position.z;

    /* The head's joint is at about the height of the upper lip. */
    const Attachment *owner = find_face(scene, on_head, scene->joints[head].position);
    Box face =
        box_above_neck(scene, (Region){turn, -INFINITY, on_head, is_of_face, owner}, neck_height);
    Box all = box_above_neck(scene, (Region){turn, -INFINITY, on_head, is_not_faint}, neck_height);
    if (box_is_empty(face))
        face = all;
    if (box_is_empty(face))
        return face;

    float height = face.high.z - face.low.z;
    face.low.z -= NECK_ROOM * height;
    face.high.z = CLAMP(all.high.z, face.high.z, face.high.z + HAIR_ROOM * height);
    return face;
}

#include "body/render/camera.h"

#define FIGURE_MARGIN 1.06F
#define HEAD_MARGIN 1.2F
#define LEAST_SIZE 0.01F /* metres */

static const bool *joints_under(Arena *arena, const Skeleton *skeleton, size_t top)
{
    bool *under = arena_alloc(arena, skeleton->count, sizeof *under);
    under[top] = true;
    for (size_t i = top + 1; i < skeleton->count; i++)
        under[i] = skeleton->joints[i].parent != JOINT_NONE && under[skeleton->joints[i].parent];
    return under;
}

/*
 * The head may be any mesh, with any hair or hat, so it is whatever the head's joints carry. Hair
 * that falls far below the neck is left to run out of the picture, as the shoulders do.
 */
static Box box_of_head(Arena *arena, const Scene *scene, Affine turn)
{
    size_t neck = skeleton_find(scene->skeleton, "mNeck");
    size_t head = skeleton_find(scene->skeleton, "mHead");
    if (neck == JOINT_NONE || head == JOINT_NONE)
        return BOX_EMPTY;
    SceneRegion region = {turn, joints_under(arena, scene->skeleton, head), -INFINITY};
    Box box = scene_visible_box(scene, region);
    if (box_is_empty(box))
        return box;
    Vec3 size = vec_sub(box.high, box.low);
    region.floor = scene->joints[neck].position.z - MAX(size.x, size.y) / 3;
    if (region.floor > box.low.z && region.floor < box.high.z)
        box = scene_visible_box(scene, region);
    /* A bald head gets some neck and shoulder too. */
    box.low.z = MAX(MIN(box.low.z, region.floor), box.low.z - size.z / 2);
    return box;
}

Framing camera_frame(Arena *arena, const Camera *camera, const Scene *scene)
{
    Quat rotation = quat_about((Vec3){0, 0, 1}, RADIANS(fmodf(camera->turn, 360)));
    Affine turn = affine_of((Vec3){0}, rotation, (Vec3){1, 1, 1});
    Box box = camera->head_only ? box_of_head(arena, scene, turn) : BOX_EMPTY;
    float margin = box_is_empty(box) ? FIGURE_MARGIN : HEAD_MARGIN;
    if (box_is_empty(box))
        box = scene_visible_box(scene, (SceneRegion){turn, .floor = -INFINITY});
    if (box_is_empty(box))
        box = (Box){{-1, -1, -1}, {1, 1, 1}};

    Vec3 size = vec_to_y_up(vec_scale(vec_sub(box.high, box.low), margin));
    float zoom = fminf((float)camera->width / MAX(size.x, LEAST_SIZE),
                       (float)camera->height / MAX(size.y, LEAST_SIZE));
    Affine view = {vec_to_y_up(turn.x), vec_to_y_up(turn.y), vec_to_y_up(turn.z)};
    Vec3 scale = {zoom, -zoom, -zoom};
    Vec3 middle = {(float)camera->width / 2, (float)camera->height / 2, 0};
    Vec3 shift = vec_sub(middle, vec_times(vec_to_y_up(box_middle(box)), scale));
    return (Framing){view, affine_times(affine_of(shift, QUAT_IDENTITY, scale), view), zoom};
}

#include "body/render/camera.h"

#include "body/render/head_box.h"

#define FIGURE_MARGIN 1.06F
#define HEAD_MARGIN 1.2F
#define LEAST_SIZE 0.01F /* metres */

static Box box_of_figure(const Scene *scene, Affine turn, float ground)
{
    Box box = bounds_of(scene, (Region){turn, -INFINITY});
    if (box.low.z >= ground)
        return box;
    box = bounds_of(scene, (Region){turn, ground});
    box.low.z = ground;
    return box;
}

Framing camera_frame(Arena *arena, const Camera *camera, const Scene *scene, float ground)
{
    Quat rotation = quat_about((Vec3){0, 0, 1}, RADIANS(fmodf(camera->turn, 360)));
    Affine turn = affine_of((Vec3){0}, rotation, (Vec3){1, 1, 1});
    Box box = camera->head_only ? head_box(arena, scene, turn) : BOX_EMPTY;
    float margin = box_is_empty(box) ? FIGURE_MARGIN : HEAD_MARGIN;
    if (box_is_empty(box))
        box = box_of_figure(scene, turn, ground);
    if (box_is_empty(box))
        box = (Box){{-1, -1, -1}, {1, 1, 1}};

    Vec3 size = vec_to_y_up(vec_scale(vec_sub(box.high, box.low), margin));
    float zoom = fminf((float)camera->width / MAX(size.x, LEAST_SIZE),
                       (float)camera->height / MAX(size.y, LEAST_SIZE));
    Affine view = {vec_to_y_up(turn.x), vec_to_y_up(turn.y), vec_to_y_up(turn.z)};
    Vec3 scale = {zoom, -zoom, -zoom};
    Vec3 middle = {(float)camera->width / 2, (float)camera->height / 2, 0};
    Vec3 shift = vec_sub(middle, vec_times(vec_to_y_up(box_middle(box)), scale));
    float ground_row = CLAMP(ceilf(shift.y - ground * zoom), 0.0F, (float)camera->height);
    return (Framing){view, affine_times(affine_of(shift, QUAT_IDENTITY, scale), view), zoom,
                     (int)ground_row};
}

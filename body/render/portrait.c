#include "body/render/portrait.h"

#include "bake/image/png.h"
#include "body/render/raster.h"

#define MARGIN 1.06F
#define HEAD_VIEW 0.36F /* metres across, for a head of the usual size */
#define USUAL_NECK_TO_SKULL 0.155F

/* To X right, Y up and Z towards the eye, with the figure turned. */
static Vec3 to_view(Quat turn, Vec3 v)
{
    return vec_to_y_up(quat_rotate(turn, v));
}

typedef struct {
    Vec3 centre, size;
} Box;

static Box box_of_figure(const Scene *scene, Quat turn)
{
    Vec3 low = {INFINITY, INFINITY, INFINITY};
    Vec3 high = vec_scale(low, -1);
    for (size_t n = 0; n < scene->count; n++) {
        const Geometry *geometry = &scene->surfaces[n].geometry;
        for (size_t i = 0; i < geometry->vertex_count; i++) {
            Vec3 point = to_view(turn, geometry->vertices[i].position);
            low = vec_least(low, point);
            high = vec_most(high, point);
        }
    }
    return (Box){vec_mix(low, high, 0.5F), vec_scale(vec_sub(high, low), MARGIN)};
}

/* By the joints, since the head may be any mesh. Without them, the whole figure. */
static Box box_of_head(const Scene *scene, Quat turn)
{
    size_t neck = skeleton_find(scene->skeleton, "mNeck");
    size_t skull = skeleton_find(scene->skeleton, "mSkull");
    if (neck == JOINT_NONE || skull == JOINT_NONE)
        return box_of_figure(scene, turn);
    Vec3 from = scene->joints[neck].position;
    Vec3 to = scene->joints[skull].position;
    float size = HEAD_VIEW * fmaxf(vec_length(vec_sub(to, from)) / USUAL_NECK_TO_SKULL, 0.9F);
    return (Box){to_view(turn, vec_mix(from, to, 0.85F)), {size, size, size}};
}

static const Mipmap *mipmap_of(Arena *arena, const Scene *scene, const Mipmap **made,
                               size_t surface)
{
    const Image *texture = scene->surfaces[surface].texture;
    for (size_t i = 0; i < surface; i++)
        if (scene->surfaces[i].texture == texture)
            return made[i];
    return texture ? mipmap_new(arena, texture) : NULL;
}

/* A mipmap is a third of its texture. The picture is held as itself, and as a growing file. */
static size_t memory_cost(const Scene *scene, const Camera *camera)
{
    SceneSize size = scene_measure(scene);
    size_t picture = (size_t)camera->width * (size_t)camera->height * IMAGE_RGBA;
    return size.vertices * sizeof(RasterVertex) + size.triangles * sizeof(RasterTriangle) +
           size.texels * IMAGE_RGBA / 3 + 3 * picture;
}

static Image *draw(Arena *arena, const Scene *scene, const Camera *camera, Pool *pool, Error *err)
{
    Quat turn = quat_about((Vec3){0, 0, 1}, RADIANS(fmodf(camera->turn, 360)));
    Box box = camera->head_only ? box_of_head(scene, turn) : box_of_figure(scene, turn);
    Vec3 middle = {(float)camera->width / 2, (float)camera->height / 2, 0};
    float zoom = 2 * fminf(middle.x / box.size.x, middle.y / box.size.y);

    if (!arena_charge(arena, memory_cost(scene, camera), err))
        return NULL;
    const Mipmap **mipmaps = arena_alloc(arena, scene->count, sizeof(Mipmap *));
    RasterTriangle *triangles =
        arena_alloc(arena, scene_measure(scene).triangles, sizeof *triangles);
    size_t count = 0;
    for (size_t n = 0; n < scene->count; n++) {
        const Geometry *geometry = &scene->surfaces[n].geometry;
        RasterVertex *seen = arena_alloc(arena, geometry->vertex_count, sizeof *seen);
        for (size_t i = 0; i < geometry->vertex_count; i++) {
            const Vertex *vertex = &geometry->vertices[i];
            Vec3 offset = vec_sub(to_view(turn, vertex->position), box.centre);
            seen[i] = (RasterVertex){vec_add(middle, vec_times(offset, (Vec3){zoom, -zoom, -zoom})),
                                     to_view(turn, vertex->normal), vertex->u, vertex->v};
        }
        mipmaps[n] = mipmap_of(arena, scene, mipmaps, n);
        for (size_t i = 0; i < geometry->triangle_count; i++) {
            const uint16_t *corners = geometry->triangles[i];
            triangles[count++] =
                (RasterTriangle){{&seen[corners[0]], &seen[corners[1]], &seen[corners[2]]},
                                 mipmaps[n],
                                 scene->surfaces[n].two_sided};
        }
    }
    Image *picture = image_new((ImageShape){camera->width, camera->height, IMAGE_RGBA});
    if (!raster_draw(arena, picture, triangles, count, camera->background, pool, err)) {
        shared_release(picture);
        picture = NULL;
    }
    return picture;
}

bool portrait_write(Buffer *out, Arena *arena, SceneParts parts, float time, const Camera *camera,
                    Pool *pool, Error *err)
{
    Scene scene;
    if (!scene_build(arena, parts, pose_world(arena, parts.performance, time), &scene, err))
        return false;
    Image *picture = draw(arena, &scene, camera, pool, err);
    if (!picture)
        return false;
    png_write(out, picture);
    shared_release(picture);
    return true;
}

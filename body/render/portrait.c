#include "body/render/portrait.h"

#include "body/render/raster.h"
#include "body/render/shadow.h"
#include "body/scene/arm_spread.h"
#include "body/scene/bounds.h"
#include "body/scene/scene_build.h"
#include "body/scene/scene_textures.h"
#include "image/png.h"

enum { USUAL_LARGEST_TEXTURE = 1024 };

/* Under a pose, the feet need not be what touches the ground. */
static Framing frame(Arena *arena, SceneParts parts, const Scene *scene, const Camera *camera)
{
    bool stands = parts.performance->animation_count == 0;
    float ground = stands ? bounds_ground(arena, scene, parts.figure) : -INFINITY;
    return camera_frame(arena, camera, scene, ground);
}

static void clear_arms(Arena *arena, const Performance *performance, Scene *scene)
{
    if (performance->stance.kind != STANCE_NATURAL || performance->animation_count > 0)
        return;
    for (Side side = 0; side < SIDE_COUNT; side++)
        arm_spread_apply(arena, scene, side, arm_spread_needed(arena, scene, side));
}

/* What is visible depends on the textures, and how large those must be on what is visible. */
static bool frame_and_texture(Arena *arena, SceneParts parts, Scene *scene, const Camera *camera,
                              Framing *framing, Error *err)
{
    bool has_textures = parts.face_assets->textures.count > 0;
    TextureNeed need = {.largest_side =
                            MAX(USUAL_LARGEST_TEXTURE, MAX(camera->width, camera->height))};
    if (has_textures) {
        need.pixels_per_metre = frame(arena, parts, scene, camera).pixels_per_metre;
        if (!scene_textures_decode(arena, parts, scene, need, err))
            return false;
    }
    clear_arms(arena, parts.performance, scene);
    *framing = frame(arena, parts, scene, camera);
    if (!has_textures || framing->pixels_per_metre < 1.5F * need.pixels_per_metre)
        return true;
    need.pixels_per_metre = framing->pixels_per_metre;
    return scene_textures_decode(arena, parts, scene, need, err);
}

/* Each texture's mipmap is made once. */
typedef struct {
    Arena *arena;
    struct Made {
        const SurfaceTexture *texture;
        const Mipmap *mipmap;
    } * made;
    size_t count;
} Mipmaps;

static bool find_mipmap(Mipmaps *mipmaps, const SurfaceTexture *texture, const Mipmap **mipmap,
                        Error *err)
{
    for (size_t i = 0; texture && i < mipmaps->count && !*mipmap; i++)
        *mipmap = mipmaps->made[i].texture == texture ? mipmaps->made[i].mipmap : NULL;
    if (!texture || *mipmap)
        return true;
    /* The smaller levels come to a third of the texture. */
    if (!arena_charge(mipmaps->arena, image_area(texture->image->shape) * IMAGE_RGBA / 3, err))
        return false;
    *mipmap = mipmap_new(mipmaps->arena, texture->image);
    *ARENA_APPEND(mipmaps->arena, mipmaps->made, mipmaps->count) = (struct Made){texture, *mipmap};
    return true;
}

static bool add_mipmaps(Arena *arena, RasterMesh *meshes, size_t count, Error *err)
{
    Mipmaps mipmaps = {arena};
    for (RasterMesh *mesh = meshes; mesh != END_OF(meshes, count); mesh++) {
        if (!find_mipmap(&mipmaps, mesh->surface->texture, &mesh->texture, err))
            return false;
        for (Detail detail = 0; detail < DETAIL_COUNT; detail++)
            if (!find_mipmap(&mipmaps, mesh->surface->details[detail], &mesh->details[detail], err))
                return false;
    }
    return true;
}

static bool add_shadow(Arena *arena, RasterMesh *meshes, size_t count, ImageShape picture,
                       Pool *pool, Error *err)
{
    if (!arena_charge(arena, shadow_bytes(), err))
        return false;
    const Shadow *shadow = shadow_cast(arena, meshes, count, picture, pool);
    if (!shadow)
        return pool_fail_late(err);
    for (size_t i = 0; i < count; i++)
        meshes[i].shadow = shadow;
    return true;
}

static RasterMesh *project(Arena *arena, const Scene *scene, const Framing *framing)
{
    RasterMesh *meshes = arena_alloc(arena, scene->count, sizeof *meshes);
    for (size_t n = 0; n < scene->count; n++) {
        const Geometry *geometry = &scene->surfaces[n].geometry;
        Vec3 *positions = arena_alloc(arena, geometry->vertex_count, sizeof *positions);
        for (size_t i = 0; i < geometry->vertex_count; i++)
            positions[i] = affine_point(&framing->projection, geometry->vertices[i].position);
        meshes[n] = (RasterMesh){&scene->surfaces[n], positions, &framing->view};
    }
    return meshes;
}

bool portrait_write(Buffer *out, Arena *arena, SceneParts parts, float time, const Camera *camera,
                    Error *err)
{
    Scene scene;
    if (!scene_build(arena, parts, pose_world(arena, parts.performance, time), &scene, err))
        return false;
    Framing framing;
    if (!frame_and_texture(arena, parts, &scene, camera, &framing, err))
        return false;

    /* The picture is held as itself, and as a growing file. */
    ImageShape shape = {camera->width, camera->height, IMAGE_RGBA};
    if (!arena_charge(arena,
                      scene_measure(&scene).vertices * sizeof(Vec3) +
                          3 * image_area(shape) * IMAGE_RGBA,
                      err))
        return false;
    RasterMesh *meshes = project(arena, &scene, &framing);
    if (!add_mipmaps(arena, meshes, scene.count, err))
        return false;
    if (!add_shadow(arena, meshes, scene.count, shape, parts.baker->pool, err))
        return false;
    Image *picture = shared_give(arena, image_new(shape));
    bool is_empty;
    if (!raster_draw(arena, picture, framing.rows, meshes, scene.count, camera->background,
                     parts.baker->pool, &is_empty, err))
        return false;
    if (is_empty)
        scene_warn_of_emptiness(parts);
    png_write(out, picture);
    return true;
}

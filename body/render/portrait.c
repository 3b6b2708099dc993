#include "body/render/portrait.h"

#include "bake/image/png.h"
#include "body/render/raster.h"
#include "body/scene/scene_textures.h"

enum { USUAL_LARGEST_TEXTURE = 1024 };

/* What is visible depends on the textures, and how large those must be on what is visible. */
static bool frame_and_texture(Arena *arena, SceneParts parts, Scene *scene, const Camera *camera,
                              Framing *framing, Error *err)
{
    *framing = camera_frame(arena, camera, scene);
    if (parts.supplies->textures.count == 0)
        return true;
    TextureNeed need = {framing->pixels_per_metre,
                        MAX(USUAL_LARGEST_TEXTURE, MAX(camera->width, camera->height))};
    if (!scene_textures_decode(arena, parts, scene, need, err))
        return false;
    *framing = camera_frame(arena, camera, scene);
    if (framing->pixels_per_metre < 1.5F * need.pixels_per_metre)
        return true;
    need.pixels_per_metre = framing->pixels_per_metre;
    return scene_textures_decode(arena, parts, scene, need, err);
}

typedef struct {
    const SurfaceTexture *texture;
    const Mipmap *mipmap;
} Made;

static bool add_mipmaps(Arena *arena, RasterMesh *meshes, size_t count, Error *err)
{
    Made *made = NULL;
    size_t made_count = 0;
    for (RasterMesh *mesh = meshes; mesh != END_OF(meshes, count); mesh++) {
        const SurfaceTexture *texture = mesh->surface->texture;
        for (size_t i = 0; i < made_count && !mesh->texture; i++)
            mesh->texture = made[i].texture == texture ? made[i].mipmap : NULL;
        if (!texture || mesh->texture)
            continue;
        /* The smaller levels come to a third of the texture. */
        if (!arena_charge(arena, image_area(texture->image->shape) * IMAGE_RGBA / 3, err))
            return false;
        mesh->texture = mipmap_new(arena, texture->image);
        *ARENA_APPEND(arena, made, made_count) = (Made){texture, mesh->texture};
    }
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
    Image *picture = shared_give(arena, image_new(shape));
    bool is_empty;
    if (!raster_draw(arena, picture, meshes, scene.count, camera->background, parts.baker->pool,
                     &is_empty, err))
        return false;
    if (is_empty)
        scene_warn_of_emptiness(parts);
    png_write(out, picture);
    return true;
}

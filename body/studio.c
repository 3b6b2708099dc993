#include "body/studio.h"

#include "bake/image/png.h"
#include "body/gltf/export.h"
#include "body/motion/motion.h"
#include "body/render/portrait.h"

enum { LARGEST_FACE_TEXTURE = 1024 };

/* A scene is built in the worker's own memory, as far as that goes. */
#define WORKERS_CREDIT (BAKER_WORKER_MEMORY - 32 * MIB)

typedef struct {
    Product product;
    Request *request;
    const Baker *baker;
    SceneParts parts;
    Performance performance;
    Buffer result;
    Error err;
} Shoot;

static bool load_poses(Shoot *shoot, const Appearance *appearance, Error *err)
{
    Request *request = shoot->request;
    size_t count = request->scene.pose_count;
    Uuid ids[REQUEST_POSE_LIMIT] = {0};
    const Blob *files[REQUEST_POSE_LIMIT] = {0};
    const Animation **animations = arena_alloc(request->arena, count, sizeof(Animation *));
    for (size_t i = 0; i < count; i++) {
        ids[i] = request->scene.poses[i].asset_id;
        files[i] = request->scene.poses[i].file;
    }
    if (!assets_fetch(appearance->assets, request->arena, ids, count, files, err))
        return false;
    for (size_t i = 0; i < count; i++) {
        if (!files[i])
            error_add_id(err, ERROR_MISSING_ASSET, ids[i], "not found");
        if (err->code)
            continue;
        animations[i] = motion_read(request->arena, appearance->avatar->character, files[i]->bytes,
                                    &request->warnings, err);
        if (!animations[i]) {
            assets_reject(appearance->assets, ids[i]);
            return FAIL_IN(err, "%s", request->scene.poses[i].name);
        }
    }
    shoot->performance.animations = animations;
    shoot->performance.animation_count = count;
    return !err->code;
}

static bool make_frames(void *baker, Appearance *appearance, Error *err)
{
    return appearance_make_files(appearance, baker, 0, err);
}

/*
 * A face's texture goes through the baker as a recipe of one step, for its cache and its workers.
 */
static const Recipe *recipe_of_texture(Arena *arena, const RecipeImage *image)
{
    Recipe *recipe = ARENA_NEW(arena, Recipe);
    *recipe =
        (Recipe){RECIPE_SMALLEST, ARENA_NEW(arena, Step), 1, ARENA_NEW(arena, RecipeImage), 1};
    *recipe->steps = (Step){STEP_REPLACE, 0, {255, 255, 255, 255}};
    *recipe->images = *image;
    while (recipe->size < MIN(MAX(image->shape.width, image->shape.height), LARGEST_FACE_TEXTURE))
        recipe->size *= 2;
    return recipe;
}

static bool decode_textures(Shoot *shoot, const Textures *textures, Error *err)
{
    Arena *arena = shoot->request->arena;
    BakeJob jobs[STUDIO_TEXTURE_LIMIT];
    Uuid *ids = arena_alloc(arena, textures->count, sizeof *ids);
    const Image **frames = arena_alloc(arena, textures->count, sizeof(Image *));
    size_t count = 0;
    for (size_t i = 0; i < textures->count; i++) {
        const RecipeImage *image = textures_find(textures, ids[count] = textures->ids[i]);
        if (image)
            jobs[count++] = (BakeJob){recipe_of_texture(arena, image)};
    }
    bool ok = baker_run(shoot->baker, arena_allowance(arena), jobs, count, err);
    for (size_t i = 0; i < count; i++)
        frames[i] = shared_give(arena, jobs[i].frame);
    shoot->parts.texture_ids = ids;
    shoot->parts.textures = frames;
    shoot->parts.texture_count = count;
    return ok;
}

static bool load_textures(Shoot *shoot, const Figure *figure, Error *err)
{
    Request *request = shoot->request;
    Textures textures = {.arena = request->arena};
    for (size_t n = 0; n < figure->attachment_count; n++) {
        const RequestAttachment *worn = figure->attachments[n].request;
        for (size_t i = 0; i < worn->face_count; i++)
            if (face_has_image(worn->faces[i]) && slot_on_mesh(worn->faces[i]) == SLOT_NONE)
                textures_want(&textures, worn->faces[i]);
    }
    if (textures.count > STUDIO_TEXTURE_LIMIT)
        return FAIL(err, ERROR_TOO_LARGE, "attachments have more than the limit of %d textures",
                    STUDIO_TEXTURE_LIMIT);

    TextureSupply supply = {figure->appearance->assets, shoot->baker->textures,
                            shoot->baker->settings.side_limit};
    Warnings *skipped = request->missing == MISSING_FAIL ? NULL : &request->warnings;
    for (;;) {
        bool loaded = textures_load(&textures, supply, &request->warnings, err);
        if (loaded && decode_textures(shoot, &textures, err))
            return true;
        assets_reject_listed(supply.assets, err);
        if (!textures_skip(&textures, skipped, err))
            return false;
    }
}

static void write_export(Shoot *shoot, Arena *arena, const Scene *scene)
{
    const RequestScene *options = &shoot->request->scene;
    const Performance *performance = &shoot->performance;
    if (arena_charge(arena, export_cost(scene, performance, options->animate), &shoot->err))
        export_scene(&shoot->result, scene, performance, options->time, options->animate);
}

static void write_portrait(Shoot *shoot, Arena *arena, const Scene *scene)
{
    const RequestScene *options = &shoot->request->scene;
    Image *picture = portrait_draw(arena, scene, options, shoot->baker->pool, &shoot->err);
    if (picture)
        png_write(&shoot->result, picture);
    shared_release(picture);
}

/* A portrait is skinned in its pose. An export is skinned in a T, and its nodes take the pose. */
static void produce(void *context, size_t index)
{
    (void)index;
    Shoot *shoot = context;
    const RequestScene *options = &shoot->request->scene;
    const Performance *performance = &shoot->performance;
    Arena *arena = arena_new_within(arena_allowance(shoot->request->arena), WORKERS_CREDIT);
    Performance standing = {performance->skeleton, performance->build, .lift = performance->lift};
    pose_cast(arena, &standing);
    shoot->parts.joints = pose_world(
        arena, shoot->product == PRODUCT_EXPORT ? &standing : performance, options->time);

    Scene scene;
    if (scene_build(arena, shoot->parts, &scene, &shoot->err)) {
        if (shoot->product == PRODUCT_EXPORT)
            write_export(shoot, arena, &scene);
        else
            write_portrait(shoot, arena, &scene);
    }
    if (!allowance_charge(arena_allowance(arena), shoot->result.capacity, &shoot->err))
        buffer_free(&shoot->result);
    arena_free(arena);
}

bool studio_make(Product product, const Figure *figure, const BaseBody *body, const Baker *baker,
                 Buffer *result, Error *err)
{
    Appearance *appearance = figure->appearance;
    Request *request = appearance->request;
    Stance stance = request->scene.stance;
    Shoot shoot = {
        .product = product,
        .request = request,
        .baker = baker,
        .parts = {figure, body, &shoot.performance},
        .performance = {&appearance->avatar->character->skeleton, appearance->build,
                        stance == STANCE_USUAL ? product == PRODUCT_PORTRAIT
                                               : stance == STANCE_RELAXED,
                        figure->lift},
    };
    if (request->scene.animate && request->scene.pose_count == 0)
        return FAIL(err, ERROR_INVALID, "animate: there is no pose to play");
    bool ok =
        load_poses(&shoot, appearance, err) && load_textures(&shoot, figure, err) &&
        (appearance->has_ids ? make_frames((void *)baker, appearance, err)
                             : appearance_bake(appearance, baker, make_frames, (void *)baker, err));
    if (!ok)
        return false;
    pose_cast(request->arena, &shoot.performance);
    baker_for(baker, arena_allowance(request->arena), 1, produce, &shoot, err);
    error_merge(err, &shoot.err);
    *result = shoot.result;
    return !err->code;
}

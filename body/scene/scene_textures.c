#include "body/scene/scene_textures.h"

#include "body/prim/sculpt.h"
#include "body/render/mipmap.h"

/* Of all the textures of one scene. Past it, the largest are halved. */
#define MOST_TEXELS (24 * MIB)

enum { NOT_SHOWN = -1 };

/* Leaves the job without a file if that is missing, damaged or past the limit. */
static bool probe(SceneParts parts, const Blob *file, ImageJob *job, Error *err)
{
    TextureLimits limits = {parts.baker->settings.side_limit, parts.refuses_damaged};
    if (!textures_measure(file, limits, &job->facts, err))
        return false;
    job->file = file;
    return true;
}

/* Those that no surface shows were not tried. */
static void reject_unreadable(const Attachments *worn, const AssetSet *set, const ImageJob *jobs)
{
    for (size_t i = 0; i < set->count; i++)
        if (set->files[i] && jobs[i].amount != NOT_SHOWN && !jobs[i].result)
            assets_reject(worn->assets, set->ids[i]);
}

static void *sample_sculpt(const Image *map, int lod)
{
    return sculpt_sample(map, (Lod)lod);
}

bool scene_textures_sample_sculpts(Arena *arena, SceneParts parts, const ImageJob **jobs,
                                   Error *err)
{
    enum { MOST_SAMPLE_BYTES = 24 << 10 };
    const AssetSet *maps = &parts.face_assets->sculpt_maps;
    if (!arena_charge(arena, maps->count * MOST_SAMPLE_BYTES, err))
        return false;
    ImageBatch batch = {sample_sculpt, 's', arena_alloc(arena, maps->count, sizeof(ImageJob)),
                        maps->count};
    for (size_t i = 0; i < maps->count; i++) {
        batch.jobs[i].amount = (int)parts.lod;
        probe(parts, maps->files[i], &batch.jobs[i], err);
        error_clear(err);
    }
    *jobs = batch.jobs;
    if (!image_batch_run(parts.baker, arena, batch, err))
        return false;
    reject_unreadable(parts.face_assets->worn, maps, batch.jobs);
    return true;
}

static void raise_need(float *need, float texels)
{
    *need = fmaxf(*need, fmaxf(texels, 1));
}

/* How many texels each texture needs, for about one to a pixel where it is stretched the most. */
static float *find_needs(Arena *arena, const Scene *scene, const AssetSet *textures,
                         float pixels_per_metre)
{
    float *needs = arena_alloc(arena, textures->count + 1, sizeof *needs);
    for (const Surface *surface = scene->surfaces; surface != END_OF(scene->surfaces, scene->count);
         surface++) {
        GeometryAreas areas = geometry_areas(&surface->geometry);
        float pixels = areas.surface * pixels_per_metre * pixels_per_metre;
        float texels = areas.texture > 0 && isfinite(pixels) ? pixels / areas.texture : INFINITY;
        raise_need(&needs[asset_set_index(textures, surface->material.texture)], texels);
        for (Detail detail = 0; detail < DETAIL_COUNT; detail++) {
            Uuid id = surface->material.details[detail].texture;
            const UvMap *map = &surface->material.details[detail].map;
            float repeats = fabsf(map->u[0] * map->v[1] - map->u[1] * map->v[0]);
            if (!uuid_is_null(id))
                raise_need(&needs[asset_set_index(textures, id)], texels / MAX(repeats, 1e-6F));
        }
    }
    return needs;
}

static int longer_side(ImageShape shape, int halvings)
{
    return MAX((MAX(shape.width, shape.height) + (1 << halvings) - 1) >> halvings, 1);
}

static size_t texels_of(const ImageJob *job)
{
    return MAX(image_area(job->facts.shape) >> 2 * job->discard, (size_t)job->amount);
}

/* Returns the texels of all. */
static size_t choose_sizes(ImageBatch batch, const float *needs, int largest_side)
{
    size_t texels = 0;
    for (size_t i = 0; i < batch.count; i++) {
        ImageJob *job = &batch.jobs[i];
        if (!job->file)
            continue;
        int halvings = 0;
        while ((float)(image_area(job->facts.shape) >> 2 * (halvings + 1)) >= needs[i] ||
               longer_side(job->facts.shape, halvings) > largest_side)
            halvings++;
        job->discard = (uint8_t)halvings;
        job->amount = longer_side(job->facts.shape, halvings);
        texels += texels_of(job);
    }
    return texels;
}

/* Only JPEG 2000 is smaller already. */
static void *fit_within(const Image *image, int side)
{
    Image *fitted = shared_retain(image);
    while (longer_side(fitted->shape, 0) > side) {
        Image *half = mipmap_halve(fitted);
        shared_release(fitted);
        fitted = half;
    }
    return fitted;
}

static bool wants_errors(const Surface *surface)
{
    return surface->owner->is_bare && surface->owner->is_strict;
}

static void report_gap(SceneParts parts, const Surface *surface, Uuid id, Error *err)
{
    if (!wants_errors(surface)) {
        attachment_warn_of_gap(parts.face_assets->worn, surface->owner, "texture", id);
        return;
    }
    Error why = {0};
    probe(parts, asset_set_file(&parts.face_assets->textures, id), &(ImageJob){0}, &why);
    if (why.code == ERROR_TOO_LARGE) {
        error_prefix(&why, "texture %s", uuid_text(id).text);
        error_merge(err, &why);
    } else if (err->code != ERROR_TOO_LARGE) {
        error_add_id(err, ERROR_MISSING_TEXTURE, id, why.code ? why.message : "damaged");
    }
    error_clear(&why);
}

typedef struct {
    SceneParts parts;
    const ImageJob *jobs;
    const SurfaceTexture **textures; /* parallel to the jobs, with one more that is NULL */
} Decoded;

static const SurfaceTexture *texture_for(const Decoded *decoded, const Surface *surface, Uuid id,
                                         Error *err)
{
    if (!face_has_image(id))
        return NULL;
    const FaceAssets *face_assets = decoded->parts.face_assets;
    size_t index = asset_set_index(&face_assets->textures, id);
    if (!decoded->textures[index])
        report_gap(decoded->parts, surface, id, err);
    else if (decoded->jobs[index].facts.damage)
        attachment_warn_of_damage(face_assets->worn, surface->owner, "texture", id);
    return decoded->textures[index];
}

static void hand_out(Arena *arena, SceneParts parts, Scene *scene, const ImageJob *jobs, Error *err)
{
    size_t count = parts.face_assets->textures.count;
    Decoded decoded = {parts, jobs, arena_alloc(arena, count + 1, sizeof(SurfaceTexture *))};
    for (size_t i = 0; i < count; i++)
        if (jobs[i].result)
            decoded.textures[i] = surface_texture_new(arena, jobs[i].result);
    for (Surface *surface = scene->surfaces; surface != END_OF(scene->surfaces, scene->count);
         surface++) {
        const Material *material = &surface->material;
        if (surface->bake == SLOT_NONE)
            surface->texture = texture_for(&decoded, surface, material->texture, err);
        for (Detail detail = 0; detail < DETAIL_COUNT; detail++)
            surface->details[detail] =
                texture_for(&decoded, surface, material->details[detail].texture, err);
    }
}

bool scene_textures_decode(Arena *arena, SceneParts parts, Scene *scene, TextureNeed need,
                           Error *err)
{
    const AssetSet *set = &parts.face_assets->textures;
    const float *needs = find_needs(arena, scene, set, need.pixels_per_metre);
    ImageBatch batch = {fit_within, 't', arena_alloc(arena, set->count, sizeof(ImageJob)),
                        set->count};
    for (size_t i = 0; i < set->count; i++) {
        if (needs[i] > 0)
            probe(parts, set->files[i], &batch.jobs[i], err);
        else
            batch.jobs[i].amount = NOT_SHOWN;
        error_clear(err);
    }
    size_t texels = choose_sizes(batch, needs, need.largest_side);
    while (texels > MOST_TEXELS) {
        need.largest_side /= 2;
        texels = choose_sizes(batch, needs, need.largest_side);
    }
    if (!arena_charge(arena, texels * IMAGE_RGBAM, err))
        return false;
    if (!image_batch_run(parts.baker, arena, batch, err))
        return false;
    reject_unreadable(parts.face_assets->worn, set, batch.jobs);
    hand_out(arena, parts, scene, batch.jobs, err);
    return !err->code;
}

#include "bake/texture/recipe_images.h"

#include "bake/texture/texture_decoding.h"

/* A recipe is drawn in runs whose decoded images fit in this many frames' worth of memory. */
enum { FRAMES_PER_RUN = 4, LEAST_RUN_BYTES = 20 << 20 };

/* The images of one run of steps. */
typedef struct {
    const Baker *baker;
    const Recipe *recipe;
    const RecipeImage **sources;
    size_t count;
    void **images;
    Error *errors;
} Decoding;

/* Where a step looks at its image's colour. Stretching mixes in pixels that are nearby. */
static ColourNeed colour_need(const Recipe *recipe, const RecipeImage *image, const Step *step)
{
    if (step->kind <= STEP_MASK && !step->ramp)
        return COLOUR_NOWHERE;
    int side = MAX(image->facts.shape.width, image->facts.shape.height) >> image->discard;
    bool mixes_within_margin = side < 2 * recipe->size;
    return step->skips_faint && mixes_within_margin ? COLOUR_WHERE_OPAQUE : COLOUR_EVERYWHERE;
}

static Shortcuts shortcuts_for(const Recipe *recipe, const RecipeImage *image)
{
    Shortcuts shortcuts = {image->discard, COLOUR_EVERYWHERE};
    if (image->facts.reader != READER_KILN || image->facts.shape.channels < IMAGE_RGBA)
        return shortcuts;
    shortcuts.colour = COLOUR_NOWHERE;
    for (size_t i = 0; i < recipe->step_count; i++)
        if (recipe->steps[i].image == image - recipe->images)
            shortcuts.colour = MIN(shortcuts.colour, colour_need(recipe, image, &recipe->steps[i]));
    return shortcuts;
}

static CacheKey key_of(const Recipe *recipe, const RecipeImage *image)
{
    Shortcuts shortcuts = shortcuts_for(recipe, image);
    struct {
        Digest digest;
        uint8_t discard, colour;
    } name = {image->digest, shortcuts.discard, (uint8_t)shortcuts.colour};
    return digest_of((Bytes){(const uint8_t *)&name, sizeof name});
}

typedef struct {
    const Decoding *decoding;
    const RecipeImage *source;
} Wanted;

static void *decode(void *context, Error *err)
{
    const Wanted *wanted = context;
    const RecipeImage *source = wanted->source;
    return texture_decode(wanted->decoding->baker, source->file, source->facts.shape,
                          shortcuts_for(wanted->decoding->recipe, source), err);
}

/* A damaged image has an error of its own, so that the others are still tried. */
static void find_one(void *context, size_t i)
{
    const Decoding *decoding = context;
    const RecipeImage *source = decoding->sources[i];
    Error why = {0};
    decoding->images[i] = texture_find_or_make(decoding->baker, key_of(decoding->recipe, source),
                                               decode, &(Wanted){decoding, source}, &why);
    if (why.code == ERROR_SYSTEM || why.code == ERROR_BUSY)
        error_copy(&decoding->errors[i], &why);
    else if (why.code && source->name)
        error_set(&decoding->errors[i], ERROR_SYSTEM, "%s: %s", source->name, why.message);
    else if (why.code)
        recipe_blame_texture(source, why.message, &decoding->errors[i]);
    error_clear(&why);
}

static int compare_file_sizes(const void *a, const void *b)
{
    size_t first = (*(const RecipeImage *const *)a)->file->bytes.size;
    size_t second = (*(const RecipeImage *const *)b)->file->bytes.size;
    return (first < second) - (first > second);
}

/*
 * Takes steps from run->first on while their images fit, and lists those, the slowest first. One
 * that has failed in an earlier run is not tried again.
 */
static void choose_run(CompositorRun *run, Arena *arena, Decoding *decoding, const Error *so_far)
{
    const Recipe *recipe = run->recipe;
    size_t budget =
        MAX(FRAMES_PER_RUN * image_samples((ImageShape){recipe->size, recipe->size, IMAGE_RGBAM}),
            LEAST_RUN_BYTES);
    size_t bytes = 0;
    bool *listed = arena_alloc(arena, recipe->image_count, sizeof *listed);
    decoding->sources = arena_alloc(arena, recipe->image_count, sizeof(RecipeImage *));
    for (run->end = run->first; run->end < recipe->step_count; run->end++) {
        int index = recipe->steps[run->end].image;
        if (index == RECIPE_NO_IMAGE || listed[index])
            continue;
        const RecipeImage *image = &recipe->images[index];
        if (uuid_find(so_far->ids, so_far->id_count, image->asset_id) < so_far->id_count)
            continue;
        bytes += image_samples(image->facts.shape);
        if (bytes > budget && decoding->count > 0)
            break;
        listed[index] = true;
        decoding->sources[decoding->count++] = image;
    }
    qsort(decoding->sources, decoding->count, sizeof(RecipeImage *), compare_file_sizes);
}

void recipe_images_gather(const Baker *baker, Arena *arena, CompositorRun *run, Error *err)
{
    Decoding decoding = {.baker = baker, .recipe = run->recipe};
    choose_run(run, arena, &decoding, err);
    decoding.images = arena_alloc(arena, decoding.count, sizeof(void *));
    decoding.errors = arena_alloc(arena, decoding.count, sizeof(Error));
    if (!pool_for(baker->pool, decoding.count, find_one, &decoding))
        pool_fail_late(err);

    const Image **images = arena_alloc(arena, run->recipe->image_count, sizeof(Image *));
    for (size_t i = 0; i < decoding.count; i++) {
        images[decoding.sources[i] - run->recipe->images] = shared_give(arena, decoding.images[i]);
        error_merge(err, &decoding.errors[i]);
    }
    run->images = images;
}

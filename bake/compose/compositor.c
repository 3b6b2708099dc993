#include "bake/compose/compositor.h"

#include <string.h>

#include "bake/compose/stretch.h"

enum {
    STRIP_PIXELS = 16384, /* nine planes of this size fit in a core's second-level cache */
    STRIPS_PER_TASK = 8,
    /* A pixel is faint if its alpha times the colour's is below 0.004, which is 260.1 / 255^2. */
    FAINT_PRODUCT = 260,
};

typedef struct {
    CompositorRun run;
    const Kernels *kernels;
    Image *frame;
    const Stretch **stretches; /* by image */
    int strip_rows;
} Job;

/* One thread's view of one strip. */
typedef struct {
    const Job *job;
    const Kernels *kernels;
    Strip strip;
    size_t count;
    uint8_t *frame[IMAGE_RGBAM];
    struct Scratch {
        uint8_t source[STRIP_PIXELS], alpha[STRIP_PIXELS], weights[STRIP_PIXELS];
    } * scratch;
} Canvas;

static Samples uniform(uint8_t value)
{
    return (Samples){.value = value};
}

static bool is_all(Samples samples, uint8_t value)
{
    return !samples.pixels && samples.value == value;
}

static const uint8_t *spread(const Canvas *canvas, Samples samples, uint8_t *space)
{
    return samples.pixels ? samples.pixels : memset(space, samples.value, canvas->count);
}

static Samples sample_alpha(Canvas *canvas, const Step *step)
{
    if (step->image == RECIPE_NO_IMAGE)
        return uniform(255);
    const Image *image = canvas->job->run.images[step->image];
    const uint8_t *plane =
        step->ramp || step->grey_is_alpha ? image->planes[0] : image_alpha_plane(image);
    if (!plane)
        return uniform(255);
    return stretch_sample(canvas->job->stretches[step->image], &canvas->strip, plane, step->ramp,
                          canvas->scratch->alpha);
}

static Samples sample_colour(Canvas *canvas, const Step *step, int plane)
{
    if (step->image == RECIPE_NO_IMAGE || step->grey_is_alpha)
        return uniform(step->grey_is_alpha ? 0 : 255);
    const Image *image = canvas->job->run.images[step->image];
    return stretch_sample(canvas->job->stretches[step->image], &canvas->strip,
                          image_colour_plane(image, plane), NULL, canvas->scratch->source);
}

static bool is_clear(const Canvas *canvas, const uint8_t *plane)
{
    return plane[0] == 0 && canvas->kernels->range(plane, canvas->count).high == 0;
}

static void change_alpha(Canvas *canvas, const Step *step)
{
    uint8_t *alpha = canvas->frame[PLANE_ALPHA];
    if (step->kind == STEP_MULTIPLY_ALPHA && is_clear(canvas, alpha))
        return;
    Samples operand = step->image == RECIPE_NO_IMAGE ? uniform(step->colour[PLANE_ALPHA])
                                                     : sample_alpha(canvas, step);
    if (is_all(operand, step->kind == STEP_MULTIPLY_ALPHA ? 255 : 0) &&
        step->kind != STEP_SET_ALPHA)
        return;
    const uint8_t *pixels = spread(canvas, operand, canvas->scratch->alpha);
    if (step->kind == STEP_SET_ALPHA)
        memcpy(alpha, pixels, canvas->count);
    else if (step->kind == STEP_ADD_ALPHA)
        canvas->kernels->add(alpha, pixels, canvas->count);
    else
        canvas->kernels->multiply(alpha, pixels, canvas->count);
}

/* How much of each pixel a drawing step replaces. Returns false if nothing at all. */
static bool weigh(Canvas *canvas, const Step *step, const uint8_t *alpha)
{
    const Kernels *kernels = canvas->kernels;
    uint8_t *weights = canvas->scratch->weights;
    uint8_t opacity = step->colour[PLANE_ALPHA];
    if (step->kind == STEP_BLEND_BY_SOURCE)
        kernels->scale(weights, alpha, opacity, canvas->count);
    else if (step->kind == STEP_BLEND_BY_FRAME)
        memcpy(weights, canvas->frame[PLANE_ALPHA], canvas->count);
    else
        memset(weights, 255, canvas->count);

    if (step->skips_faint) {
        if (255 * opacity <= FAINT_PRODUCT)
            return false;
        kernels->gate(weights, weights, alpha, (uint8_t)(FAINT_PRODUCT / opacity + 1),
                      canvas->count);
    }
    return !is_clear(canvas, weights);
}

static void draw(Canvas *canvas, const Step *step)
{
    if (step->kind == STEP_BLEND_BY_FRAME && is_clear(canvas, canvas->frame[PLANE_ALPHA]))
        return;
    Samples alpha = sample_alpha(canvas, step);
    if (step->skips_faint && is_all(alpha, 0))
        return;
    const uint8_t *alpha_pixels = spread(canvas, alpha, canvas->scratch->alpha);
    if (!weigh(canvas, step, alpha_pixels))
        return;
    for (int plane = 0; plane < IMAGE_RGBA; plane++) {
        const uint8_t *source =
            plane == PLANE_ALPHA
                ? alpha_pixels
                : spread(canvas, sample_colour(canvas, step, plane), canvas->scratch->source);
        canvas->kernels->blend(canvas->frame[plane], source, step->colour[plane],
                               canvas->scratch->weights, canvas->count);
    }
}

static void copy_mask(Canvas *canvas, const Step *step)
{
    const Image *image =
        step->image == RECIPE_NO_IMAGE ? NULL : canvas->job->run.images[step->image];
    if (!image || image->shape.channels < IMAGE_RGBAM)
        return;
    Samples mask = stretch_sample(canvas->job->stretches[step->image], &canvas->strip,
                                  image->planes[PLANE_MASK], NULL, canvas->scratch->source);
    memcpy(canvas->frame[PLANE_MASK], spread(canvas, mask, canvas->scratch->source), canvas->count);
}

static void draw_strip(Canvas *canvas)
{
    const Job *job = canvas->job;
    size_t offset = (size_t)canvas->strip.top * (size_t)job->frame->shape.width;
    for (int plane = 0; plane < IMAGE_RGBAM; plane++) {
        canvas->frame[plane] = job->frame->planes[plane] + offset;
        if (job->run.first == 0)
            memset(canvas->frame[plane], plane < PLANE_ALPHA ? 0 : 255, canvas->count);
    }
    for (size_t i = job->run.first; i < job->run.end; i++) {
        const Step *step = &job->run.recipe->steps[i];
        if (step->kind < STEP_MASK)
            change_alpha(canvas, step);
        else if (step->kind == STEP_MASK)
            canvas->kernels->mask(canvas->frame[PLANE_MASK], canvas->frame[PLANE_ALPHA],
                                  canvas->count);
        else if (step->kind == STEP_COPY_MASK)
            copy_mask(canvas, step);
        else
            draw(canvas, step);
    }
}

static void draw_strips(void *context, size_t task)
{
    const Job *job = context;
    int size = job->frame->shape.width;
    int rows = job->strip_rows * STRIPS_PER_TASK;
    Canvas canvas = {
        .job = job,
        .kernels = job->kernels,
        .strip = {.kernels = job->kernels, .top = (int)task * rows, .rows = job->strip_rows},
        .count = (size_t)job->strip_rows * (size_t)size,
        .scratch = memory_raw(sizeof *canvas.scratch),
    };
    for (int end = MIN(canvas.strip.top + rows, size); canvas.strip.top < end;
         canvas.strip.top += job->strip_rows)
        draw_strip(&canvas);
    strip_free(&canvas.strip);
    free(canvas.scratch);
}

/* Images of one size share their stretch. */
static const Stretch **make_stretches(Arena *arena, CompositorRun run)
{
    size_t count = run.recipe->image_count;
    const Stretch **stretches = arena_alloc(arena, count, sizeof(Stretch *));
    for (size_t i = 0; i < count; i++) {
        if (!run.images[i])
            continue;
        ImageShape shape = run.images[i]->shape;
        for (size_t n = 0; n < i && !stretches[i]; n++)
            if (stretches[n] && stretches[n]->source.width == shape.width &&
                stretches[n]->source.height == shape.height)
                stretches[i] = stretches[n];
        if (!stretches[i])
            stretches[i] = stretch_new(arena, shape, run.recipe->size);
    }
    return stretches;
}

Image *compositor_new_frame(const Recipe *recipe)
{
    return image_new((ImageShape){recipe->size, recipe->size, IMAGE_RGBAM});
}

bool compositor_draw(Image *frame, CompositorRun run, const Kernels *kernels, Pool *pool)
{
    Arena *arena = arena_new();
    int size = run.recipe->size;
    Job job = {run, kernels, frame, make_stretches(arena, run), MIN(STRIP_PIXELS / size, size)};
    size_t task_count = (size_t)MAX(size / job.strip_rows / STRIPS_PER_TASK, 1);
    bool is_whole = pool_for(pool, task_count, draw_strips, &job);
    arena_free(arena);
    return is_whole;
}

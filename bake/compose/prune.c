#include "bake/compose/prune.h"

enum { UNKNOWN = -1 };

static bool has_alpha(const Recipe *recipe, const Step *step)
{
    return step->image != RECIPE_NO_IMAGE &&
           (step->ramp || step->grey_is_alpha ||
            image_has_alpha(recipe->images[step->image].facts.shape));
}

/* An alpha step's operand, if it is the same everywhere. */
static int operand_of(const Recipe *recipe, const Step *step)
{
    if (step->image == RECIPE_NO_IMAGE)
        return step->colour[PLANE_ALPHA];
    if (step->ramp && step->ramp[0] == step->ramp[RAMP_SIZE - 1])
        return step->ramp[0];
    return has_alpha(recipe, step) ? UNKNOWN : 255;
}

/* Whether a drawing step leaves nothing of what was under it. */
static bool covers(const Recipe *recipe, const Step *step)
{
    bool opaque = !has_alpha(recipe, step) && step->colour[PLANE_ALPHA] == 255;
    return step->kind == STEP_REPLACE ? opaque || !step->skips_faint
                                      : opaque && step->kind == STEP_BLEND_BY_SOURCE;
}

/* Simplifies an alpha step, and follows the frame's alpha while it is the same everywhere. */
static bool alpha_step_acts(const Recipe *recipe, Step *step, int *alpha)
{
    int operand = operand_of(recipe, step);
    int neutral = step->kind == STEP_MULTIPLY_ALPHA ? 255 : 0;
    if (operand != UNKNOWN)
        *step = (Step){step->kind, RECIPE_NO_IMAGE, .colour[PLANE_ALPHA] = (uint8_t)operand};
    if (step->kind != STEP_SET_ALPHA) {
        if (operand == neutral || *alpha == 255 - neutral)
            return false;
        if (*alpha == neutral || operand == 255 - neutral)
            step->kind = STEP_SET_ALPHA;
    }
    *alpha = step->kind == STEP_SET_ALPHA ? operand : UNKNOWN;
    return true;
}

static void drop_idle(const Recipe *recipe, Step *steps, bool *keep)
{
    int alpha = 255;
    for (size_t i = 0; i < recipe->step_count; i++) {
        Step *step = &steps[i];
        if (step->kind < STEP_MASK) {
            keep[i] = alpha_step_acts(recipe, step, &alpha);
        } else if (step->kind == STEP_MASK) {
            keep[i] = alpha != 255;
        } else {
            bool clear = step->colour[PLANE_ALPHA] == 0;
            keep[i] = !(step->kind == STEP_BLEND_BY_FRAME && alpha == 0) &&
                      !(clear && (step->skips_faint || step->kind == STEP_BLEND_BY_SOURCE));
            alpha = keep[i] ? UNKNOWN : alpha;
        }
    }
}

/* Walks backwards, noting whether anything later reads the frame's colour and its alpha. */
static void drop_hidden(const Recipe *recipe, const Step *steps, bool *keep)
{
    bool colour_read = true;
    bool alpha_read = true;
    for (size_t i = recipe->step_count; i-- > 0;) {
        const Step *step = &steps[i];
        if (!keep[i])
            continue;
        if (step->kind < STEP_MASK) {
            keep[i] = alpha_read;
            alpha_read &= step->kind != STEP_SET_ALPHA;
        } else if (step->kind == STEP_MASK) {
            alpha_read = true;
        } else {
            keep[i] = colour_read || alpha_read;
            if (covers(recipe, step))
                colour_read = alpha_read = false;
            else if (keep[i] && step->kind == STEP_BLEND_BY_FRAME)
                alpha_read = true;
        }
    }
}

static int renumber(Arena *arena, Recipe *recipe, const RecipeImage *image)
{
    for (size_t i = 0; i < recipe->image_count; i++)
        if (digest_equal(recipe->images[i].digest, image->digest))
            return (int)i;
    *ARENA_APPEND(arena, recipe->images, recipe->image_count) = *image;
    return (int)recipe->image_count - 1;
}

Recipe *prune(Arena *arena, const Recipe *draft)
{
    Step *steps = arena_alloc(arena, draft->step_count, sizeof *steps);
    bool *keep = arena_alloc(arena, draft->step_count, sizeof *keep);
    for (size_t i = 0; i < draft->step_count; i++)
        steps[i] = draft->steps[i];
    drop_idle(draft, steps, keep);
    drop_hidden(draft, steps, keep);

    Recipe *recipe = ARENA_NEW(arena, Recipe);
    recipe->size = draft->size;
    recipe->steps = steps;
    for (size_t i = 0; i < draft->step_count; i++) {
        if (!keep[i])
            continue;
        if (steps[i].image != RECIPE_NO_IMAGE)
            steps[i].image = renumber(arena, recipe, &draft->images[steps[i].image]);
        steps[recipe->step_count++] = steps[i];
    }
    return recipe;
}

#include "bake/plan/plan.h"

#include <string.h>

#include "bake/compose/prune.h"
#include "bake/plan/paint.h"

enum { SMALLEST_AUTO_SIZE = 512 };

/* One drawing of a layer: the only one, or the one for a wearable. */
typedef struct {
    const Layer *layer;
    const Worn *worn;
    Uuid texture;
    bool is_top;
} Instance;

/* Goes through a slot's instances in drawing order. Start from {avatar, set}. */
typedef struct {
    const Avatar *avatar;
    const LayerSet *set;
    size_t layer, wearable;
} Instances;

static Instances instances_of(const Avatar *avatar, Slot slot)
{
    return (Instances){.avatar = avatar, .set = &avatar->character->definition.sets[slot]};
}

static bool next_instance(Instances *at, Instance *instance)
{
    for (; at->layer < at->set->layer_count; at->layer++, at->wearable = 0) {
        const Layer *layer = &at->set->layers[at->layer];
        if (layer->is_bump)
            continue;
        if (layer->face == FACE_NONE) {
            *instance = (Instance){.layer = layer, .is_top = true};
            at->layer++;
            return true;
        }
        WearableType type = face_owner(layer->face);
        size_t count = at->avatar->worn[type].count;
        while (at->wearable < count) {
            const Worn *worn = &at->avatar->worn[type].items[at->wearable++];
            const Uuid *texture = wearable_texture(worn->wearable, layer->face);
            if (texture) {
                *instance = (Instance){layer, worn, *texture, at->wearable == count};
                return true;
            }
        }
    }
    return false;
}

BakeState plan_state(const Avatar *avatar, Slot slot)
{
    Instances at = instances_of(avatar, slot);
    if (at.set->width == 0 || avatar->worn[slot_info(slot)->needs].count == 0)
        return BAKE_UNUSED;
    for (Instance instance; next_instance(&at, &instance);)
        if (instance.layer->is_visibility_mask && uuid_equal(instance.texture, TEXTURE_INVISIBLE))
            return BAKE_INVISIBLE;
    return BAKE_BAKED;
}

void plan_want_textures(const Avatar *avatar, Slot slot, Textures *textures)
{
    Instances at = instances_of(avatar, slot);
    for (Instance instance; next_instance(&at, &instance);)
        if (instance.worn && face_has_image(instance.texture))
            textures_want(textures, instance.texture, instance.worn->wearable);
}

/* Whether a layer that has no image of its own fills its coverage with plain colour. */
static bool paints_plain_colour(const Layer *layer, Paint paint)
{
    return paint.specified && (layer->face == FACE_NONE || layer->face_alpha_only);
}

PlannedLayer *plan_layers(Arena *arena, const Avatar *avatar, Slot slot, size_t *count)
{
    PlannedLayer *layers = NULL;
    size_t found = 0;
    Instances at = instances_of(avatar, slot);
    for (Instance instance; next_instance(&at, &instance);) {
        const Layer *layer = instance.layer;
        Paint paint = paint_of_layer(avatar, instance.worn, layer);
        bool has_image = layer->image || face_has_image(instance.texture);
        if (paint.visible && (has_image || paints_plain_colour(layer, paint)))
            *ARENA_APPEND(arena, layers, found) = (PlannedLayer){
                layer, instance.worn ? instance.worn->wearable : NULL, instance.texture};
    }
    *count = found;
    return layers;
}

static int automatic_size(Instances at, const Textures *textures)
{
    int size = SMALLEST_AUTO_SIZE;
    for (Instance instance; next_instance(&at, &instance);) {
        const RecipeImage *image = textures_find(textures, instance.texture);
        while (image && size < MAX(image->facts.shape.width, image->facts.shape.height) &&
               size < RECIPE_LARGEST)
            size *= 2;
    }
    return size;
}

typedef struct {
    Arena *arena;
    const Avatar *avatar;
    const Textures *textures;
    Recipe draft;
    Error problem; /* the first; planning goes on without the image */
} Planner;

static int add_image(Planner *planner, const RecipeImage *image)
{
    if (!image)
        return RECIPE_NO_IMAGE;
    *ARENA_APPEND(planner->arena, planner->draft.images, planner->draft.image_count) = *image;
    return (int)planner->draft.image_count - 1;
}

static int add_static_image(Planner *planner, const StaticImage *source)
{
    if (!source)
        return RECIPE_NO_IMAGE;
    RecipeImage image = {.name = source->name};
    Error err = {0};
    if (source->file && recipe_attach(&image, source->file, &err))
        return add_image(planner, &image);
    if (!planner->problem.code)
        error_set(&planner->problem, ERROR_SYSTEM, "the character's image %s: %s", source->name,
                  source->file ? err.message : "not in its folder");
    error_clear(&err);
    return RECIPE_NO_IMAGE;
}

static Step *add_step(Planner *planner, StepKind kind, int image)
{
    Step *step = ARENA_APPEND(planner->arena, planner->draft.steps, planner->draft.step_count);
    *step = (Step){.kind = kind, .image = image};
    return step;
}

static void add_constant(Planner *planner, StepKind kind, uint8_t alpha)
{
    add_step(planner, kind, RECIPE_NO_IMAGE)->colour[PLANE_ALPHA] = alpha;
}

static bool is_grey(const Planner *planner, int image)
{
    return image != RECIPE_NO_IMAGE &&
           planner->draft.images[image].facts.shape.channels == IMAGE_GREY;
}

static void add_alpha_of(Planner *planner, StepKind kind, int image, bool is_mask)
{
    if (image != RECIPE_NO_IMAGE)
        add_step(planner, kind, image)->grey_is_alpha = is_mask && is_grey(planner, image);
}

static void add_alpha_param(Planner *planner, const Worn *worn, const Param *param)
{
    float value = avatar_effective(planner->avatar, worn, param);
    if ((param->alpha.skip_if_zero && value == 0) ||
        (param->owner != WEARABLE_NONE && planner->avatar->worn[param->owner].count == 0))
        return;
    StepKind kind = param->alpha.multiply ? STEP_MULTIPLY_ALPHA : STEP_ADD_ALPHA;
    if (!param->alpha.image) {
        add_constant(planner, kind, paint_byte(value));
        return;
    }
    uint8_t *ramp = arena_alloc(planner->arena, RAMP_SIZE, 1);
    paint_ramp(param, value, ramp);
    add_step(planner, kind, add_static_image(planner, param->alpha.image))->ramp = ramp;
}

static void add_coverage(Planner *planner, const Instance *instance, int texture, Paint paint)
{
    const Layer *layer = instance->layer;
    if (!layer->alphas.items[0]->alpha.multiply)
        add_constant(planner, STEP_SET_ALPHA, 0);
    for (size_t i = 0; i < layer->alphas.count; i++)
        add_alpha_param(planner, instance->worn, layer->alphas.items[i]);
    add_alpha_of(planner, STEP_MULTIPLY_ALPHA, texture, false);
    if (layer->image_is_mask)
        add_alpha_of(planner, STEP_MULTIPLY_ALPHA, add_static_image(planner, layer->image), true);
    add_constant(planner, STEP_MULTIPLY_ALPHA, paint.colour[PLANE_ALPHA]);
}

static Step *add_drawing(Planner *planner, const Layer *layer, int image, Paint paint)
{
    StepKind kind = layer->alphas.count > 0 ? STEP_BLEND_BY_FRAME : STEP_BLEND_BY_SOURCE;
    Step *step = add_step(planner, layer->write_all_channels ? STEP_REPLACE : kind, image);
    memcpy(step->colour, paint.colour, sizeof step->colour);
    return step;
}

/* Returns false for an instance whose colour is clear: it draws nothing and covers nothing. */
static bool add_instance(Planner *planner, const Instance *instance)
{
    const Layer *layer = instance->layer;
    Paint paint = paint_of_layer(planner->avatar, instance->worn, layer);
    if (!paint.visible)
        return false;

    int texture = add_image(planner, textures_find(planner->textures, instance->texture));
    if (layer->alphas.count > 0) {
        add_coverage(planner, instance, texture, paint);
        if (layer->is_morph_mask && instance->is_top)
            add_step(planner, STEP_MASK, RECIPE_NO_IMAGE);
    }
    if (texture != RECIPE_NO_IMAGE && !layer->face_alpha_only)
        add_drawing(planner, layer, texture, paint)->skips_faint = !layer->write_all_channels;
    if (layer->image) {
        int image = add_static_image(planner, layer->image);
        Step *step = add_drawing(planner, layer, image, paint);
        step->grey_is_alpha = layer->image_is_mask && is_grey(planner, image);
        step->skips_faint = true;
    } else if (paints_plain_colour(layer, paint)) {
        add_drawing(planner, layer, RECIPE_NO_IMAGE, paint);
    }
    return true;
}

/* Returns whether a morph mask's layer was skipped, which clears the whole fifth channel. */
static bool add_layers(Planner *planner, Instances at)
{
    bool mask_cleared = false;
    for (Instance instance; next_instance(&at, &instance);) {
        const Layer *layer = instance.layer;
        if (!layer->is_visibility_mask && !add_instance(planner, &instance))
            mask_cleared |= layer->is_morph_mask && instance.is_top && layer->alphas.count > 0;
    }
    return mask_cleared;
}

static void add_final_alpha(Planner *planner, Instances at)
{
    bool opaque = at.set->clear_alpha;
    for (size_t i = 0; i < at.set->layer_count; i++)
        opaque |= at.set->layers[i].is_visibility_mask;
    if (at.set->alpha_image)
        add_alpha_of(planner, STEP_SET_ALPHA, add_static_image(planner, at.set->alpha_image), true);
    else if (opaque)
        add_constant(planner, STEP_SET_ALPHA, 255);

    for (Instance instance; next_instance(&at, &instance);) {
        const Layer *layer = instance.layer;
        if (layer->is_visibility_mask && layer->image)
            add_alpha_of(planner, STEP_MULTIPLY_ALPHA, add_static_image(planner, layer->image),
                         layer->image_is_mask);
        else if (layer->is_visibility_mask)
            add_alpha_of(planner, STEP_MULTIPLY_ALPHA,
                         add_image(planner, textures_find(planner->textures, instance.texture)),
                         false);
    }
}

/* The frame's alpha is borrowed before the first layer, while it is known to be opaque. */
static void clear_mask_first(Planner *planner)
{
    Recipe layers = planner->draft;
    planner->draft.step_count = 0;
    add_constant(planner, STEP_SET_ALPHA, 0);
    add_step(planner, STEP_MASK, RECIPE_NO_IMAGE);
    add_constant(planner, STEP_SET_ALPHA, 255);
    for (size_t i = 0; i < layers.step_count; i++)
        if (layers.steps[i].kind != STEP_MASK)
            *add_step(planner, layers.steps[i].kind, RECIPE_NO_IMAGE) = layers.steps[i];
}

static int within(const LayerSet *set, int size)
{
    while (size > MAX(set->width, RECIPE_SMALLEST))
        size /= 2;
    return size;
}

/*
 * A codestream's lower resolutions cost a fraction to decode, but are not the 2 x 2 averages of
 * Linden's baker. So they serve only for bakes that are smaller than that baker would make.
 */
static void discard_levels(Recipe *recipe)
{
    for (size_t i = 0; i < recipe->image_count; i++) {
        RecipeImage *image = &recipe->images[i];
        int side = MAX(image->facts.shape.width, image->facts.shape.height);
        while (image->discard < image->facts.levels && side >> (image->discard + 1) >= recipe->size)
            image->discard++;
    }
}

Recipe *plan_recipe(Arena *arena, const Avatar *avatar, Slot slot, const Textures *textures,
                    int resolution, Error *err)
{
    Instances at = instances_of(avatar, slot);
    Planner planner = {.arena = arena, .avatar = avatar, .textures = textures};
    int automatic = within(at.set, automatic_size(at, textures));
    planner.draft.size = resolution == RESOLUTION_AUTO ? automatic : within(at.set, resolution);

    if (add_layers(&planner, at))
        clear_mask_first(&planner);
    add_final_alpha(&planner, at);
    if (planner.problem.code) {
        error_merge(err, &planner.problem);
        return NULL;
    }
    Recipe *recipe = prune(arena, &planner.draft);
    if (recipe->size < automatic)
        discard_levels(recipe);
    return recipe;
}

Recipe *plan_copy(Arena *arena, const RecipeImage *image, int resolution)
{
    Recipe *recipe = ARENA_NEW(arena, Recipe);
    *recipe = (Recipe){RECIPE_SMALLEST, arena_alloc(arena, 2, sizeof(Step)), 1,
                       ARENA_NEW(arena, RecipeImage)};
    *recipe->steps = (Step){STEP_REPLACE, RECIPE_NO_IMAGE, {160, 160, 160, 255}};
    if (!image)
        return recipe;
    *recipe->steps = (Step){STEP_REPLACE, 0, {255, 255, 255, 255}};
    if (image->facts.shape.channels == IMAGE_RGBAM)
        recipe->steps[recipe->step_count++] = (Step){STEP_COPY_MASK, 0};
    recipe->images[recipe->image_count++] = *image;
    int largest = resolution == RESOLUTION_AUTO ? RECIPE_LARGEST : resolution;
    while (recipe->size < MIN(MAX(image->facts.shape.width, image->facts.shape.height), largest))
        recipe->size *= 2;
    return recipe;
}

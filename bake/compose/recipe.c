#include "bake/compose/recipe.h"

#include "core/base/cursor.h"
#include "image/image_file.h"

/* Raise it when the compositor would draw an old recipe differently, and keep reading the old. */
enum { RECIPE_VERSION = 1 };

enum { FLAG_GREY_IS_ALPHA = 1, FLAG_SKIPS_FAINT = 2, FLAG_RAMP = 4 };

static void write_step(Buffer *out, const Step *step)
{
    buffer_add_u8(out, step->kind);
    buffer_add_u8(out, (step->grey_is_alpha ? FLAG_GREY_IS_ALPHA : 0U) |
                           (step->skips_faint ? FLAG_SKIPS_FAINT : 0U) |
                           (step->ramp ? FLAG_RAMP : 0U));
    buffer_add_le(out, (uint32_t)(step->image + 1), 2);
    buffer_add(out, step->colour, sizeof step->colour);
    if (step->ramp)
        buffer_add(out, step->ramp, RAMP_SIZE);
}

void recipe_write(Buffer *out, const Recipe *recipe)
{
    buffer_add_u8(out, RECIPE_VERSION);
    buffer_add_le(out, (uint32_t)recipe->size, 2);
    buffer_add_le(out, (uint32_t)recipe->image_count, 2);
    buffer_add_le(out, (uint32_t)recipe->step_count, 4);
    for (size_t i = 0; i < recipe->image_count; i++) {
        buffer_add(out, &recipe->images[i].digest, sizeof(Digest));
        buffer_add_u8(out, recipe->images[i].discard);
    }
    for (size_t i = 0; i < recipe->step_count; i++)
        write_step(out, &recipe->steps[i]);
}

static bool read_step(Arena *arena, Cursor *in, size_t image_count, Step *step)
{
    step->kind = cursor_u8(in);
    uint8_t flags = cursor_u8(in);
    step->grey_is_alpha = flags & FLAG_GREY_IS_ALPHA;
    step->skips_faint = flags & FLAG_SKIPS_FAINT;
    step->image = (int)cursor_le(in, 2) - 1;
    cursor_read(in, step->colour, sizeof step->colour);
    if (flags & FLAG_RAMP)
        step->ramp = (const uint8_t *)arena_copy(arena, cursor_take(in, RAMP_SIZE));
    return !in->overrun && step->kind < STEP_KIND_COUNT && step->image < (int)image_count;
}

Recipe *recipe_read(Arena *arena, Bytes stored, Error *err)
{
    Cursor in = {.rest = stored};
    Recipe *recipe = ARENA_NEW(arena, Recipe);
    bool ok = cursor_u8(&in) == RECIPE_VERSION;
    recipe->size = (int)cursor_le(&in, 2);
    size_t image_count = cursor_le(&in, 2);
    size_t step_count = cursor_le(&in, 4);
    ok &= recipe->size >= RECIPE_SMALLEST && recipe->size <= RECIPE_LARGEST &&
          (recipe->size & (recipe->size - 1)) == 0;
    while (ok && !in.overrun && recipe->image_count < image_count) {
        RecipeImage *image = ARENA_APPEND(arena, recipe->images, recipe->image_count);
        image->name = "a stored image";
        cursor_read(&in, &image->digest, sizeof image->digest);
        image->discard = cursor_u8(&in);
    }
    while (ok && recipe->step_count < step_count)
        ok = read_step(arena, &in, image_count,
                       ARENA_APPEND(arena, recipe->steps, recipe->step_count));
    if (!ok || in.overrun || in.rest.size > 0) {
        error_set(err, ERROR_SYSTEM, "a stored recipe is damaged, or from a newer Kiln");
        return NULL;
    }
    return recipe;
}

bool recipe_attach(RecipeImage *image, const Blob *file, Error *err)
{
    image->file = file;
    image->digest = file->digest;
    return image_file_probe(file->bytes, false, &image->facts, err);
}

void recipe_blame_texture(const RecipeImage *image, const char *reason, Error *err)
{
    Buffer text = {0};
    buffer_add_string(&text, reason);
    if (image->wearable)
        buffer_printf(&text, " (it is on the %s \"%.80s\")",
                      wearable_type_name(image->wearable->type), image->wearable->name);
    error_add_id(err, ERROR_MISSING_TEXTURE, image->asset_id, buffer_string(&text));
    buffer_free(&text);
}

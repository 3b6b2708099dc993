#include "bake/texture/work_budget.h"

#include <string.h>

#include "bake/texture/recipe_files.h"
#include "image/image_file.h"

typedef struct {
    const Baker *baker;
    RecipeImage *image;
    uint64_t work;
} Cost;

static CacheKey key_of(const RecipeImage *image)
{
    return baker_note_key(image->digest, NOTE_OF_WORK);
}

static bool recall(Cost *cost)
{
    Blob *note = cache_peek(cost->baker->textures, key_of(cost->image));
    if (note)
        memcpy(&cost->work, note->bytes.data, sizeof cost->work);
    shared_release(note);
    return note != NULL;
}

static void measure(void *costs, size_t index)
{
    Cost *cost = ((Cost **)costs)[index];
    cost->work = image_file_work(cost->image->file->bytes, &cost->image->facts);
    Blob *note = blob_new((Bytes){(const uint8_t *)&cost->work, sizeof cost->work});
    cache_put(cost->baker->textures, key_of(cost->image), note);
    shared_release(note);
}

/* Only the files of Kiln's own decoder tell their work. A remembered texture has no file yet. */
static bool measure_unknown(Arena *arena, const Assets *assets, Cost *costs, size_t count,
                            Error *err)
{
    Cost **unknown = arena_alloc(arena, count, sizeof(Cost *));
    RecipeImage **lacking = arena_alloc(arena, count, sizeof(RecipeImage *));
    size_t unknown_count = 0;
    size_t lacking_count = 0;
    for (Cost *cost = costs; cost < costs + count; cost++) {
        if (cost->image->facts.reader != READER_KILN || recall(cost))
            continue;
        unknown[unknown_count++] = cost;
        if (!cost->image->file)
            lacking[lacking_count++] = cost->image;
    }
    if (!recipe_files_fetch_images(arena, assets, lacking, lacking_count, err))
        return false;
    return baker_for(costs->baker, arena_allowance(arena), unknown_count, measure, (void *)unknown,
                     err);
}

static uint64_t total_of(const Cost *costs, size_t count)
{
    uint64_t total = 0;
    for (size_t i = 0; i < count; i++)
        total += costs[i].work;
    return total;
}

static int compare_costs(const void *first, const void *second)
{
    const Cost *a = first;
    const Cost *b = second;
    if (a->work != b->work)
        return a->work > b->work ? -1 : 1;
    return memcmp(&a->image->asset_id, &b->image->asset_id, sizeof(Uuid));
}

bool work_budget_find_excess(const Baker *baker, const Textures *textures, const Assets *assets,
                             Uuid **excess, size_t *count, Error *err)
{
    Arena *arena = textures->arena;
    Cost *costs = arena_alloc(arena, textures->loaded_count, sizeof *costs);
    size_t cost_count = 0;
    for (size_t i = 0; i < textures->loaded_count; i++) {
        RecipeImage *image = &textures->images[i];
        if (image->facts.shape.channels > 0)
            costs[cost_count++] = (Cost){baker, image, image_file_most_work(&image->facts)};
    }
    *excess = arena_alloc(arena, cost_count, sizeof(Uuid));
    *count = 0;

    /* Most outfits fit whatever their files hold, and those are not looked into. */
    if (total_of(costs, cost_count) <= WORK_BUDGET)
        return true;
    if (!measure_unknown(arena, assets, costs, cost_count, err))
        return false;
    qsort(costs, cost_count, sizeof *costs, compare_costs);
    for (uint64_t total = total_of(costs, cost_count); total > WORK_BUDGET; ++*count) {
        (*excess)[*count] = costs[*count].image->asset_id;
        total -= costs[*count].work;
    }
    return true;
}

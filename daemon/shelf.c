#include "daemon/shelf.h"

#include "core/base/clock.h"
#include "daemon/grid/publish.h"

/* How long a bake that another machine has claimed is waited for. */
enum { PATIENCE_SECONDS = 10 };

static bool keep(Service *service, const StoreBake *bakes, size_t count, Error *err)
{
    double started = clock_seconds();
    bool ok = store_put_bakes(service->store, bakes, count, err);
    metrics_stage(service->metrics, "store", clock_seconds() - started);
    return ok;
}

typedef struct {
    Service *service;
    StoreBake bakes[SLOT_COUNT];
} Order;

/* A bake reaches the cache, and so other requests, only once it is stored. */
static bool bake_and_keep(Order *order, const size_t *wanted, size_t count, void **files,
                          Error *err)
{
    BakeJob jobs[SLOT_COUNT];
    StoreBake made[SLOT_COUNT];
    for (size_t n = 0; n < count; n++)
        jobs[n] = (BakeJob){.recipe = order->bakes[wanted[n]].recipe, .outputs = WANT_J2C};
    bool ok = baker_run(order->service->baker, jobs, count, err);
    for (size_t n = 0; n < count; n++) {
        made[n] = order->bakes[wanted[n]];
        made[n].j2c = jobs[n].files[OUTPUT_J2C];
    }
    ok = ok && keep(order->service, made, count, err);
    for (size_t n = 0; n < count; n++) {
        if (ok)
            files[wanted[n]] = jobs[n].files[OUTPUT_J2C];
        else
            shared_release(jobs[n].files[OUTPUT_J2C]);
    }
    return ok;
}

/* Claims first and looks second, so that a bake finished elsewhere in between is still found. */
static bool load_or_claim(Store *store, Uuid id, void **file, bool *claimed, Error *err)
{
    Blob *stored = NULL;
    bool ok = store_claim_bake(store, id, claimed, err) && store_get_bake(store, id, &stored, err);
    if (*claimed && (stored || !ok)) {
        store_release_bake(store, id);
        *claimed = false;
    }
    *file = stored;
    return ok;
}

/*
 * Loads or bakes what it can. What another machine is baking is left, unless it has had its time.
 */
static bool take_turn(Order *order, const size_t *wanted, size_t count, void **files, bool patient,
                      Error *err)
{
    Store *store = order->service->store;
    size_t ours[SLOT_COUNT];
    bool claimed[SLOT_COUNT] = {false};
    size_t our_count = 0;
    bool ok = true;
    for (const size_t *i = wanted; ok && i < wanted + count; i++) {
        ok = files[*i] || load_or_claim(store, order->bakes[*i].id, &files[*i], &claimed[*i], err);
        if (!files[*i] && (claimed[*i] || !patient))
            ours[our_count++] = *i;
    }
    ok = ok && (our_count == 0 || bake_and_keep(order, ours, our_count, files, err));
    for (size_t i = 0; i < SLOT_COUNT; i++)
        if (claimed[i])
            store_release_bake(store, order->bakes[i].id);
    return ok;
}

static bool load_or_bake(void *context, const size_t *wanted, size_t count, void **files,
                         Error *err)
{
    static const struct timespec pause = {.tv_nsec = 10000000};
    double deadline = clock_seconds() + PATIENCE_SECONDS;
    while (take_turn(context, wanted, count, files, clock_seconds() < deadline, err)) {
        size_t done = 0;
        while (done < count && files[wanted[done]])
            done++;
        if (done == count)
            return true;
        nanosleep(&pause, NULL);
    }
    return false;
}

size_t shelf_list(const Appearance *appearance, StoreBake bakes[SLOT_COUNT])
{
    size_t count = 0;
    for (const Bake *bake = appearance->bakes; bake < appearance->bakes + SLOT_COUNT; bake++)
        if (bake->state == BAKE_BAKED)
            bakes[count++] = (StoreBake){bake->id, bake->recipe, bake->files[OUTPUT_J2C]};
    return count;
}

bool shelf_make(void *service, Appearance *appearance, Error *err)
{
    Order order = {.service = service};
    size_t count = shelf_list(appearance, order.bakes);
    CacheKey keys[SLOT_COUNT] = {0};
    void *files[SLOT_COUNT];
    for (size_t i = 0; i < count; i++)
        keys[i] = cache_key_of_id(order.bakes[i].id, OUTPUT_J2C);
    bool ok =
        cache_gather(order.service->bake_cache, keys, count, files, load_or_bake, &order, err);

    size_t n = 0;
    for (Bake *bake = appearance->bakes; bake < appearance->bakes + SLOT_COUNT; bake++)
        if (bake->state == BAKE_BAKED)
            bake->files[OUTPUT_J2C] = shared_give(appearance->request->arena, files[n++]);

    /* The cache may have outlasted the store's copy. */
    shelf_list(appearance, order.bakes);
    return ok && store_put_bakes(order.service->store, order.bakes, count, err) &&
           (!(appearance->request->inline_outputs & WANT_PNG) ||
            appearance_make_files(appearance, order.service->baker, WANT_PNG, err));
}

typedef struct {
    Service *service;
    Uuid id;
    Output output;
} Picture;

static bool draw_picture(void *context, const size_t *wanted, size_t count, void **file, Error *err)
{
    (void)wanted, (void)count;
    const Picture *picture = context;
    Service *service = picture->service;
    Arena *arena = arena_new();
    Recipe *recipe;
    bool ok = store_get_recipe(service->store, arena, picture->id, &recipe, err);
    if (ok && recipe) {
        BakeJob job = {.recipe = recipe, .outputs = 1U << picture->output};
        ok = baker_run(service->baker, &job, 1, err);
        *file = job.files[picture->output];
    }
    arena_free(arena);
    return ok;
}

static bool load_j2c(Service *service, Uuid id, CacheKey key, void **file, bool *on_its_way,
                     Error *err)
{
    Blob *stored = NULL;
    if ((*file = cache_get(service->bake_cache, key)))
        return true;
    bool claimed = false;
    bool ok = store_get_bake(service->store, id, &stored, err);
    *file = stored;
    ok = ok && (stored || load_or_claim(service->store, id, file, &claimed, err));
    if (claimed)
        store_release_bake(service->store, id);
    *on_its_way |= !claimed;
    if (ok && !*file) {
        ok = publish_fetch_back(service->grid, service->store, id, &stored, err);
        *file = stored;
    }
    if (*file)
        cache_put(service->bake_cache, key, *file);
    return ok;
}

const Blob *shelf_get(Service *service, Arena *arena, Uuid id, Output output, Error *err)
{
    /* Asked first: a bake that is finished in the meantime is then found below. */
    bool on_its_way = cache_is_making(service->bake_cache, cache_key_of_id(id, OUTPUT_J2C));

    void *file;
    CacheKey key = cache_key_of_id(id, (uint8_t)output);
    bool ok = output == OUTPUT_J2C ? load_j2c(service, id, key, &file, &on_its_way, err)
                                   : cache_gather(service->bake_cache, &key, 1, &file, draw_picture,
                                                  &(Picture){service, id, output}, err);
    if (ok && !file)
        error_set(err, on_its_way ? ERROR_BUSY : ERROR_NOT_FOUND,
                  on_its_way ? "bake %s is on its way" : "there is no bake %s", uuid_text(id).text);
    if (file)
        store_touch(service->store, id);
    return shared_give(arena, file);
}

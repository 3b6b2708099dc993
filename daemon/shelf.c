#include "daemon/shelf.h"

#include "core/base/clock.h"

static bool run_jobs(Service *service, BakeJob *jobs, size_t count, Error *err)
{
    if (!service_enter_queue(service, err))
        return false;
    bool ok = baker_run(service->baker, jobs, count, err);
    service_leave_queue(service);
    return ok;
}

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
    bool ok = run_jobs(order->service, jobs, count, err);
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

static bool load_or_bake(void *context, const size_t *wanted, size_t count, void **files,
                         Error *err)
{
    Order *order = context;
    size_t missing[SLOT_COUNT];
    size_t missing_count = 0;
    for (size_t n = 0; n < count; n++) {
        Blob *stored;
        if (!store_get_bake(order->service->store, order->bakes[wanted[n]].id, &stored, err))
            return false;
        files[wanted[n]] = stored;
        if (!stored)
            missing[missing_count++] = wanted[n];
    }
    return missing_count == 0 || bake_and_keep(order, missing, missing_count, files, err);
}

size_t shelf_list(const Appearance *appearance, StoreBake bakes[SLOT_COUNT])
{
    size_t count = 0;
    for (const Bake *bake = appearance->bakes; bake < appearance->bakes + SLOT_COUNT; bake++)
        if (bake->state == BAKE_BAKED)
            bakes[count++] = (StoreBake){bake->id, bake->recipe, bake->files[OUTPUT_J2C]};
    return count;
}

static bool add_pictures(Service *service, Appearance *appearance, Error *err)
{
    if (!service_enter_queue(service, err))
        return false;
    bool ok = appearance_make_files(appearance, service->baker, WANT_PNG, err);
    service_leave_queue(service);
    return ok;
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
            add_pictures(service, appearance, err));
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
    if (!service_enter_queue(service, err))
        return false;
    Arena *arena = arena_new();
    Recipe *recipe;
    bool ok = store_get_recipe(service->store, arena, picture->id, &recipe, err);
    if (ok && recipe) {
        BakeJob job = {.recipe = recipe, .outputs = 1U << picture->output};
        ok = baker_run(service->baker, &job, 1, err);
        *file = job.files[picture->output];
    }
    arena_free(arena);
    service_leave_queue(service);
    return ok;
}

static bool load_j2c(Service *service, Uuid id, CacheKey key, void **file, Error *err)
{
    Blob *stored = NULL;
    if ((*file = cache_get(service->bake_cache, key)))
        return true;
    if (!store_get_bake(service->store, id, &stored, err))
        return false;
    if ((*file = stored))
        cache_put(service->bake_cache, key, stored);
    return true;
}

const Blob *shelf_get(Service *service, Arena *arena, Uuid id, Output output, Error *err)
{
    /* Asked first: a bake that is finished in the meantime is then found below. */
    CacheKey j2c_key = cache_key_of_id(id, OUTPUT_J2C);
    bool on_its_way = cache_is_making(service->bake_cache, j2c_key);

    void *file;
    CacheKey key = cache_key_of_id(id, (uint8_t)output);
    bool ok = output == OUTPUT_J2C ? load_j2c(service, id, key, &file, err)
                                   : cache_gather(service->bake_cache, &key, 1, &file, draw_picture,
                                                  &(Picture){service, id, output}, err);
    if (ok && !file)
        error_set(err, on_its_way ? ERROR_BUSY : ERROR_NOT_FOUND,
                  on_its_way ? "bake %s is on its way" : "there is no bake %s", uuid_text(id).text);
    if (file)
        store_touch(service->store, id);
    return shared_give(arena, file);
}

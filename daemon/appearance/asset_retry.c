#include "daemon/appearance/asset_retry.h"

#include "core/avatar/face.h"
#include "core/base/clock.h"

#define PATIENCE 2.0
#define PAUSE 0.2

typedef struct {
    Arena *arena;
    const Assets *assets;
    const Uuid *lost;
    size_t lost_count;
    double waited;
} AssetRetry;

/* Many grids lack the default iris and hair, for which Kiln has its own. */
static bool may_yet_come(const AssetRetry *retry, Uuid id)
{
    return uuid_find(retry->lost, retry->lost_count, id) == retry->lost_count &&
           !assets_refusal(retry->assets, id) && !uuid_equal(id, TEXTURE_DEFAULT_IRIS) &&
           !uuid_equal(id, TEXTURE_DEFAULT_HAIR);
}

static bool is_any_awaited(const AssetRetry *retry, const Uuid *ids, size_t count,
                           const Blob *const *files, const KnownTexture *known)
{
    for (size_t i = 0; i < count; i++) {
        bool is_found = files[i] || (known && known[i].is_known);
        if (!is_found && may_yet_come(retry, ids[i]))
            return true;
    }
    return false;
}

static bool has_patience(const AssetRetry *retry)
{
    double left = allowance_deadline(arena_allowance(retry->arena)) - clock_seconds();
    return retry->waited < MIN(PATIENCE, left / 2);
}

/* Each try asks only for those that are still to be found. */
static bool recall(void *self, const Uuid *ids, size_t count, Blob **found, KnownTexture *known,
                   Error *err)
{
    AssetRetry *retry = self;
    const Blob **files = arena_alloc(retry->arena, count, sizeof(Blob *));
    bool ok;
    for (;;) {
        ok = assets_recall(retry->assets, retry->arena, ids, count, files, known, err);
        if (!ok || !is_any_awaited(retry, ids, count, files, known) || !has_patience(retry))
            break;
        clock_sleep(PAUSE);
        retry->waited += PAUSE;
    }
    for (size_t i = 0; i < count; i++)
        found[i] = shared_retain(files[i]);
    return ok;
}

static bool fetch(void *self, const Uuid *ids, size_t count, Blob **found, Error *err)
{
    return recall(self, ids, count, found, NULL, err);
}

static void reject(void *self, Uuid id)
{
    const AssetRetry *retry = self;
    assets_reject(retry->assets, id);
}

static const char *refusal(void *self, Uuid id)
{
    const AssetRetry *retry = self;
    return assets_refusal(retry->assets, id);
}

const Assets *asset_retry_new(Arena *arena, const Assets *assets, const Uuid *lost,
                              size_t lost_count)
{
    AssetRetry *retry = ARENA_NEW(arena, AssetRetry);
    *retry = (AssetRetry){arena, assets, lost, lost_count};
    Assets *wrapped = ARENA_NEW(arena, Assets);
    assets_add(wrapped, arena, (AssetSource){fetch, retry, reject, recall, refusal});
    return wrapped;
}

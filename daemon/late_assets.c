#include "daemon/late_assets.h"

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
} LateAssets;

/* Many grids lack the default iris and hair, for which Kiln has its own. */
static bool may_yet_come(const LateAssets *late, Uuid id)
{
    return uuid_find(late->lost, late->lost_count, id) == late->lost_count &&
           !assets_refusal(late->assets, id) && !uuid_equal(id, TEXTURE_DEFAULT_IRIS) &&
           !uuid_equal(id, TEXTURE_DEFAULT_HAIR);
}

static bool is_found(Blob *const *found, const KnownTexture *known, size_t i)
{
    return found[i] || (known && known[i].is_known);
}

/* Asks for those that are still to be found. */
static bool look(LateAssets *late, const Uuid *ids, size_t count, Blob **found, KnownTexture *known,
                 Error *err)
{
    Uuid *wanted = arena_alloc(late->arena, count, sizeof *wanted);
    size_t *places = arena_alloc(late->arena, count, sizeof *places);
    const Blob **files = arena_alloc(late->arena, count, sizeof(Blob *));
    KnownTexture *recalled = known ? arena_alloc(late->arena, count, sizeof *recalled) : NULL;
    size_t wanted_count = 0;
    for (size_t i = 0; i < count; i++) {
        if (is_found(found, known, i))
            continue;
        wanted[wanted_count] = ids[i];
        places[wanted_count++] = i;
    }
    bool ok = assets_recall(late->assets, late->arena, wanted, wanted_count, files, recalled, err);
    for (size_t n = 0; n < wanted_count; n++) {
        found[places[n]] = shared_retain(files[n]);
        if (known)
            known[places[n]] = recalled[n];
    }
    return ok;
}

static bool recall(void *self, const Uuid *ids, size_t count, Blob **found, KnownTexture *known,
                   Error *err)
{
    LateAssets *late = self;
    for (;;) {
        if (!look(late, ids, count, found, known, err))
            return false;
        bool awaited = false;
        for (size_t i = 0; i < count; i++)
            awaited |= !is_found(found, known, i) && may_yet_come(late, ids[i]);
        double left = allowance_deadline(arena_allowance(late->arena)) - clock_seconds();
        if (!awaited || late->waited >= MIN(PATIENCE, left / 2))
            return true;
        clock_sleep(PAUSE);
        late->waited += PAUSE;
    }
}

static bool fetch(void *self, const Uuid *ids, size_t count, Blob **found, Error *err)
{
    return recall(self, ids, count, found, NULL, err);
}

static void reject(void *self, Uuid id)
{
    const LateAssets *late = self;
    assets_reject(late->assets, id);
}

static const char *refusal(void *self, Uuid id)
{
    const LateAssets *late = self;
    return assets_refusal(late->assets, id);
}

const Assets *late_assets_new(Arena *arena, const Assets *assets, const Uuid *lost,
                              size_t lost_count)
{
    LateAssets *late = ARENA_NEW(arena, LateAssets);
    *late = (LateAssets){arena, assets, lost, lost_count};
    Assets *wrapped = ARENA_NEW(arena, Assets);
    assets_add(wrapped, arena, (AssetSource){fetch, late, reject, recall, refusal});
    return wrapped;
}

#include "daemon/appearance/appearance_update.h"

#include "core/base/clock.h"
#include "daemon/appearance/bake_files.h"

static void end_update(void *counter)
{
    atomic_fetch_sub((atomic_uint *)counter, 1);
}

bool appearance_update_begin(AppearanceUpdate *update, Uuid agent, Error *err)
{
    atomic_uint *counter = service_updates_of(update->service, agent);
    atomic_fetch_add(counter, 1);
    arena_defer(update->arena, end_update, (void *)counter);
    if (!agent_table_get(update->store, update->arena, agent, &update->stored, err))
        return false;

    /* A record from the future was written by a clock that is ahead, and before this request. */
    if (update->stored.began > clock_timestamp())
        update->began = update->stored.began + 1;
    return true;
}

bool appearance_update_check_version(const AppearanceUpdate *update, int cof_version, Error *err)
{
    int stored = update->stored.cof_version;
    if (cof_version != AGENT_NO_VERSION && cof_version < stored)
        return FAIL(err, ERROR_STALE, "cof_version is %d, where the current one is %d", cof_version,
                    stored);
    return true;
}

/*
 * The order of updates: the one that began later wins, but of two numbered PUTs the higher does.
 * A folder's versions wrap round, so they decide nothing for a refresh.
 */
static bool may_replace(AppearanceUpdate *update, int cof_version, Error *err)
{
    const AgentRecord *stored = &update->stored;
    if (stored->deleted > update->began)
        return FAIL(err, ERROR_STALE, "the agent was deleted while this request was under way");
    if (update->writer == WRITER_NUMBERED_PUT) {
        if (!appearance_update_check_version(update, cof_version, err))
            return false;
        if (stored->writer == WRITER_NUMBERED_PUT && cof_version > stored->cof_version)
            return true;
    }
    update->is_overtaken = stored->began > update->began;
    if (update->is_overtaken)
        return FAIL(err, ERROR_STALE,
                    "a later request changed the agent while this one was under way");
    return true;
}

/* A record without a version keeps the stored one, below which no later PUT may go. */
static AgentRecord record_after(const AppearanceUpdate *update, int cof_version, Bytes document)
{
    AgentRecord after = update->stored;
    after.document = document;
    after.writer = update->writer;
    after.began = MAX(after.began, update->began);
    if (cof_version != AGENT_NO_VERSION || update->writer == WRITER_DELETE)
        after.cof_version = cof_version;
    if (update->writer == WRITER_DELETE)
        after.deleted = update->began;
    return after;
}

static bool swap_in(AppearanceUpdate *update, int cof_version, Bytes document, AgentSwap swap,
                    Error *err)
{
    swap.before = &update->stored;
    for (;;) {
        if (!may_replace(update, cof_version, err))
            return false;
        swap.after = record_after(update, cof_version, document);
        if (agent_table_swap(update->store, swap, err))
            return true;
        if (err->code != ERROR_STALE)
            return false;
        error_clear(err);
        if (!agent_table_get(update->store, update->arena, swap.after.id, &update->stored, err))
            return false;
        if (clock_seconds() > allowance_deadline(update->store.allowance))
            return FAIL(err, ERROR_BUSY, "the agent kept changing until the deadline");
    }
}

bool appearance_update_put(AppearanceUpdate *update, int cof_version, Bytes document, Digest look,
                           const StoreBake *worn, size_t count, Error *err)
{
    double started = clock_seconds();
    AgentSwap swap = {.look = look,
                      .worn = worn,
                      .worn_count = count,
                      .to_publish = update->service->publisher != NULL};
    bool ok = swap_in(update, cof_version, document, swap, err);
    if (ok && update->stored.document.size == 0 && update->service->name_lookup)
        name_lookup_wake(update->service->name_lookup);
    metrics_stage(update->service->metrics, "store", clock_seconds() - started);
    return ok;
}

typedef struct {
    Arena *arena;
    Uuid *ids;
    size_t count;
} Removed;

static void note_removal(void *context, Uuid bake)
{
    Removed *removed = context;
    *ARENA_APPEND(removed->arena, removed->ids, removed->count) = bake;
}

bool appearance_update_delete(AppearanceUpdate *update, Error *err)
{
    Removed removed = {update->arena};
    AgentSwap swap = {.on_removal = note_removal, .context = &removed};
    bool ok = swap_in(update, AGENT_NO_VERSION, (Bytes){0}, swap, err);
    for (size_t i = 0; i < removed.count; i++)
        bake_files_forget(update->service, removed.ids[i]);
    return ok;
}

#include "tools/audit/asset_ledger.h"

#include <pthread.h>
#include <search.h>
#include <string.h>

#include "grid/asset_downloads.h"
#include "grid/library.h"
#include "tools/audit/spool.h"

/* So many files of one resident are in memory at a time, while they are judged. */
enum { BATCH = 16 };

#define MEMORY_FOR_FILES (64 * MIB)

typedef enum { ENTRY_UNKNOWN, ENTRY_CLAIMED, ENTRY_JUDGED } EntryState;

typedef struct {
    Uuid id;
    EntryState state;
    Verdict verdict; /* these two do not change once it is judged */
    SpoolPlace place;
} Entry;

struct AssetLedger {
    Grid *grid;
    bool keeps_images;
    bool has_witness; /* the grid has the default shape, as every stock one does */
    atomic_bool has_found_any;
    Cache *files, *no_cache;
    Spool *spool;
    pthread_mutex_t lock;
    pthread_cond_t settled;
    void *entries; /* a tree */
};

static int compare_ids(const void *a, const void *b)
{
    return memcmp(a, b, sizeof(Uuid));
}

/* Under the lock. */
static Entry *entry_for(AssetLedger *ledger, Uuid id)
{
    Entry **found = tfind(&id, &ledger->entries, compare_ids);
    if (found)
        return *found;
    Entry *entry = memory_new(1, sizeof *entry);
    entry->id = id;
    return *(Entry **)memory_check(tsearch(entry, &ledger->entries, compare_ids));
}

static Entry look_up(AssetLedger *ledger, Uuid id)
{
    pthread_mutex_lock(&ledger->lock);
    Entry entry = *entry_for(ledger, id);
    pthread_mutex_unlock(&ledger->lock);
    return entry;
}

/* Nothing is cached there, since the ledger keeps what it needs. */
static AssetDownloads downloads_for(const AssetLedger *ledger, Arena *arena)
{
    return (AssetDownloads){ledger->grid, ledger->no_cache, .arena = arena};
}

static bool download(const AssetLedger *ledger, Uuid id, Blob **file, Error *err)
{
    Arena *arena = arena_new();
    AssetDownloads downloads = downloads_for(ledger, arena);
    bool ok = asset_downloads_fetch(&downloads, &id, 1, file, NULL, err);
    const char *refusal = asset_downloads_refusal(&downloads, id);
    arena_free(arena);
    if (refusal)
        error_add_id(err, ERROR_GRID, id, refusal);
    return ok && !refusal;
}

static bool ask_for_witness(AssetLedger *ledger, bool *is_there, Error *err)
{
    Blob *file = NULL;
    bool ok = download(ledger, library_default_outfit().items->asset_id, &file, err);
    *is_there = file != NULL;
    shared_release(file);
    return ok;
}

/* An asset service that has lost its database or its disk answers "not found" for everything. */
static bool check_absence_is_real(AssetLedger *ledger, Error *err)
{
    bool is_serving = ledger->has_found_any;
    if (ledger->has_witness && !ask_for_witness(ledger, &is_serving, err))
        return false;
    if (!is_serving)
        return FAIL(err, ERROR_GRID,
                    "the asset service does not even find OpenSim's default shape, so it seems to "
                    "have lost its database or its files");
    return true;
}

static void judge(AssetLedger *ledger, Entry *entry, Blob *file, KnownTexture texture,
                  bool is_refused)
{
    if (!file) {
        entry->verdict.condition = is_refused ? CONDITION_TOO_LARGE : CONDITION_MISSING;
        return;
    }
    entry->verdict = verdict_on(file, texture, grid_config(ledger->grid)->max_image_side);
    if (entry->verdict.texture.is_known && !ledger->keeps_images)
        return;
    entry->place = spool_put(ledger->spool, file->bytes);
    cache_put(ledger->files, cache_key_of_id(entry->id, 0), file);
}

static bool fetch_and_judge(AssetLedger *ledger, Arena *arena, Entry *const *claimed, size_t count,
                            Error *err)
{
    Uuid ids[BATCH] = {0};
    Blob *files[BATCH] = {0};
    for (size_t i = 0; i < count; i++)
        ids[i] = claimed[i]->id;
    KnownTexture textures[BATCH] = {0};
    AssetDownloads downloads = downloads_for(ledger, arena);
    bool ok = asset_downloads_fetch(&downloads, ids, count, files, textures, err);
    size_t found = 0;
    for (size_t i = 0; i < count; i++)
        found += shared_give(arena, files[i]) || asset_downloads_refusal(&downloads, ids[i]);
    if (!ok)
        return false;
    if (found > 0)
        ledger->has_found_any = true;
    if (found < count && !check_absence_is_real(ledger, err))
        return false;
    for (size_t i = 0; i < count; i++)
        judge(ledger, claimed[i], files[i], textures[i],
              asset_downloads_refusal(&downloads, ids[i]));
    return true;
}

/* Claims some of those that nobody has judged, and waits while others have all of them in hand. */
static size_t claim(AssetLedger *ledger, const Uuid *ids, size_t count, Entry *claimed[BATCH])
{
    size_t claimed_count = 0;
    pthread_mutex_lock(&ledger->lock);
    for (;;) {
        bool is_pending = false;
        for (size_t i = 0; i < count && claimed_count < BATCH; i++) {
            Entry *entry = entry_for(ledger, ids[i]);
            is_pending |= entry->state == ENTRY_CLAIMED;
            if (entry->state == ENTRY_UNKNOWN) {
                entry->state = ENTRY_CLAIMED;
                claimed[claimed_count++] = entry;
            }
        }
        if (claimed_count > 0 || !is_pending)
            break;
        pthread_cond_wait(&ledger->settled, &ledger->lock);
    }
    pthread_mutex_unlock(&ledger->lock);
    return claimed_count;
}

bool asset_ledger_study(AssetLedger *ledger, const Uuid *ids, size_t count, Error *err)
{
    Entry *claimed[BATCH];
    bool ok = true;
    for (size_t claimed_count; ok && (claimed_count = claim(ledger, ids, count, claimed)) > 0;) {
        Arena *arena = arena_new();
        ok = fetch_and_judge(ledger, arena, claimed, claimed_count, err);
        arena_free(arena);

        pthread_mutex_lock(&ledger->lock);
        for (size_t i = 0; i < claimed_count; i++)
            claimed[i]->state = ok ? ENTRY_JUDGED : ENTRY_UNKNOWN;
        pthread_cond_broadcast(&ledger->settled);
        pthread_mutex_unlock(&ledger->lock);
    }
    return ok;
}

Condition asset_ledger_condition(AssetLedger *ledger, Uuid id, Filetype expected)
{
    Verdict verdict = look_up(ledger, id).verdict;
    bool is_there =
        verdict.condition == CONDITION_SOUND || verdict.condition == CONDITION_CUT_SHORT;
    return is_there && verdict.type != expected ? CONDITION_DAMAGED : verdict.condition;
}

/* The grid is asked again only for what the spool has not kept. */
static bool find_file(AssetLedger *ledger, const Entry *entry, Blob **file, Error *err)
{
    bool was_given = entry->place.size > 0 || entry->verdict.texture.is_known;
    if (!was_given)
        return true;
    CacheKey key = cache_key_of_id(entry->id, 0);
    *file = cache_get(ledger->files, key);
    if (*file)
        return true;
    *file = spool_get(ledger->spool, entry->place);
    if (!*file && !download(ledger, entry->id, file, err))
        return false;
    if (!*file)
        return FAIL(err, ERROR_GRID, "the asset service had asset %s a moment ago, and now has not",
                    uuid_text(entry->id).text);
    cache_put(ledger->files, key, *file);
    return true;
}

static bool recall(void *self, const Uuid *ids, size_t count, Blob **found, KnownTexture *known,
                   Error *err)
{
    AssetLedger *ledger = self;
    if (!asset_ledger_study(ledger, ids, count, err))
        return false;
    for (size_t i = 0; i < count; i++) {
        Entry entry = look_up(ledger, ids[i]);
        if (known && entry.verdict.texture.is_known)
            known[i] = entry.verdict.texture;
        else if (!find_file(ledger, &entry, &found[i], err))
            return false;
    }
    return true;
}

static bool fetch(void *self, const Uuid *ids, size_t count, Blob **found, Error *err)
{
    return recall(self, ids, count, found, NULL, err);
}

AssetSource asset_ledger_source(AssetLedger *ledger)
{
    return (AssetSource){fetch, ledger, .recall = recall};
}

static void destroy(void *self)
{
    AssetLedger *ledger = self;
    tdestroy(ledger->entries, free);
    pthread_cond_destroy(&ledger->settled);
    pthread_mutex_destroy(&ledger->lock);
}

AssetLedger *asset_ledger_new(Arena *arena, Grid *grid, bool keeps_images, Error *err)
{
    AssetLedger *ledger = ARENA_NEW(arena, AssetLedger);
    ledger->grid = grid;
    ledger->keeps_images = keeps_images;
    ledger->files = cache_new(arena, MEMORY_FOR_FILES);
    ledger->no_cache = cache_new(arena, 0);
    ledger->spool = spool_new(arena);
    pthread_mutex_init(&ledger->lock, NULL);
    pthread_cond_init(&ledger->settled, NULL);
    arena_defer(arena, destroy, ledger);
    return ask_for_witness(ledger, &ledger->has_witness, err) ? ledger : NULL;
}

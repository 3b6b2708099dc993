#include "tools/audit/summary.h"

#include <string.h>

typedef struct {
    const Finding *finding;
    size_t resident;
} Wearing;

static int compare_assets(const Finding *a, const Finding *b)
{
    return memcmp(&a->asset, &b->asset, sizeof(Uuid));
}

static int compare_wearings(const void *first, const void *second)
{
    const Wearing *a = first;
    const Wearing *b = second;
    int order = compare_assets(a->finding, b->finding);
    return order ? order : (a->resident > b->resident) - (a->resident < b->resident);
}

static int compare_losses(const void *first, const void *second)
{
    const LostAsset *a = first;
    const LostAsset *b = second;
    if (a->wearers != b->wearers)
        return a->wearers > b->wearers ? -1 : 1;
    return compare_assets(a->example, b->example);
}

/* A resident counts once, however many of their items need the asset. */
static void rank(Arena *arena, Summary *summary, Wearing *wearings, size_t count)
{
    qsort(wearings, count, sizeof *wearings, compare_wearings);
    for (size_t i = 0; i < count; i++) {
        bool is_new = i == 0 || compare_assets(wearings[i - 1].finding, wearings[i].finding) != 0;
        if (is_new)
            ARENA_APPEND(arena, summary->lost, summary->lost_count)->example = wearings[i].finding;
        if (is_new || wearings[i - 1].resident != wearings[i].resident)
            summary->lost[summary->lost_count - 1].wearers++;
    }
    qsort(summary->lost, summary->lost_count, sizeof *summary->lost, compare_losses);
}

Summary summary_of(Arena *arena, const Audit *audit)
{
    Summary summary = {audit};
    Wearing *wearings = NULL;
    size_t count = 0;
    for (size_t r = 0; r < audit->count; r++) {
        const Resident *resident = &audit->residents[r];
        summary.counts[resident->standing]++;
        for (size_t i = 0; i < resident->finding_count; i++)
            if (resident->findings[i].asset_kind)
                *ARENA_APPEND(arena, wearings, count) = (Wearing){&resident->findings[i], r};
    }
    if (count > 0)
        rank(arena, &summary, wearings, count);
    return summary;
}

bool summary_is_complete(const Summary *summary)
{
    return summary->counts[STANDING_UNREAD] + summary->counts[STANDING_NOT_REACHED] == 0;
}

const char *summary_standing_name(Standing standing)
{
    static const char *const names[STANDING_COUNT] = {"not_reached", "unread", "sound", "faulty"};
    return names[standing];
}

void summary_describe(Buffer *out, const Summary *summary)
{
    const size_t *counts = summary->counts;
    size_t all = summary->audit->count;
    size_t faulty = counts[STANDING_FAULTY];
    if (summary->audit->ending)
        buffer_printf(out, "%s ", summary->audit->ending);
    buffer_printf(out, "Of %zu resident%s, %zu %s findings and %zu %s sound.", all,
                  all == 1 ? "" : "s", faulty, faulty == 1 ? "has" : "have", counts[STANDING_SOUND],
                  counts[STANDING_SOUND] == 1 ? "is" : "are");
    if (counts[STANDING_UNREAD] > 0)
        buffer_printf(out, " The grid failed to answer for %zu, so nothing is known of them.",
                      counts[STANDING_UNREAD]);
    if (counts[STANDING_NOT_REACHED] > 0)
        buffer_printf(out, " It did not get to %zu.", counts[STANDING_NOT_REACHED]);
}

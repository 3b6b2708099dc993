#include "body/attachment/gap_warnings.h"

#include <string.h>

/* Of one kind. The warning has to fit into a header of the reply, with others. */
enum { MOST_GAPS = 512, MOST_NAMED_ATTACHMENTS = 10, MOST_NAMED_ASSETS = 2 };

typedef struct {
    const void *attachment;
    const char *name;
    Uuid *assets;
    size_t count;
} Sufferer;

typedef struct {
    GapKind kind;
    size_t warning; /* its place in the list */
    Sufferer *sufferers;
    size_t sufferer_count, gap_count;
} Report;

struct GapWarnings {
    Warnings *warnings;
    Report *reports;
    size_t count;
};

GapWarnings *gap_warnings_new(Warnings *warnings)
{
    GapWarnings *gaps = ARENA_NEW(warnings->arena, GapWarnings);
    gaps->warnings = warnings;
    return gaps;
}

static bool is_same_kind(GapKind a, GapKind b)
{
    return strcmp(a.code, b.code) == 0 && strcmp(a.noun, b.noun) == 0 &&
           strcmp(a.cause, b.cause) == 0;
}

static Report *report_for(GapWarnings *gaps, GapKind kind)
{
    for (size_t i = 0; i < gaps->count; i++)
        if (is_same_kind(gaps->reports[i].kind, kind))
            return &gaps->reports[i];
    Report *report = ARENA_APPEND(gaps->warnings->arena, gaps->reports, gaps->count);
    *report = (Report){kind, gaps->warnings->count};
    warnings_add(gaps->warnings, kind.code, "%s", kind.cause);
    return report;
}

static Sufferer *sufferer_for(Arena *arena, Report *report, const void *attachment,
                              const char *name)
{
    for (size_t i = 0; i < report->sufferer_count; i++)
        if (report->sufferers[i].attachment == attachment)
            return &report->sufferers[i];
    Sufferer *sufferer = ARENA_APPEND(arena, report->sufferers, report->sufferer_count);
    *sufferer = (Sufferer){attachment, arena_string(arena, name)};
    return sufferer;
}

static void describe_sufferer(Buffer *text, GapKind kind, const Sufferer *sufferer)
{
    size_t named = MIN(sufferer->count, MOST_NAMED_ASSETS);
    buffer_printf(text, "the attachment %s %s the %s%s", sufferer->name, kind.verb, kind.noun,
                  sufferer->count > 1 ? "s" : "");
    for (size_t i = 0; i < named; i++) {
        const char *before = i == 0 ? "" : i + 1 == sufferer->count ? " and" : ",";
        buffer_printf(text, "%s %s", before, uuid_text(sufferer->assets[i]).text);
    }
    if (named < sufferer->count)
        buffer_printf(text, " and %zu more", sufferer->count - named);
}

static const char *describe(Arena *arena, const Report *report)
{
    Buffer text = {0};
    size_t named = MIN(report->sufferer_count, MOST_NAMED_ATTACHMENTS);
    for (size_t i = 0; i < named; i++) {
        buffer_add_string(&text, i > 0 ? "; " : "");
        describe_sufferer(&text, report->kind, &report->sufferers[i]);
    }
    if (named < report->sufferer_count)
        buffer_printf(&text, "; and so do %zu more", report->sufferer_count - named);
    buffer_printf(&text, report->gap_count > 1 ? ": each %s" : ": it %s", report->kind.cause);
    return (const char *)arena_adopt(arena, &text).data;
}

void gap_warnings_add(GapWarnings *gaps, GapKind kind, const void *attachment, const char *name,
                      Uuid asset)
{
    Arena *arena = gaps->warnings->arena;
    Report *report = report_for(gaps, kind);
    if (report->gap_count == MOST_GAPS)
        return;
    Sufferer *sufferer = sufferer_for(arena, report, attachment, name);
    if (uuid_find(sufferer->assets, sufferer->count, asset) < sufferer->count)
        return;
    *ARENA_APPEND(arena, sufferer->assets, sufferer->count) = asset;
    report->gap_count++;
    gaps->warnings->items[report->warning].detail = describe(arena, report);
}

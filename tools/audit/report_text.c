#include "core/format/text.h"
#include "tools/audit/reports.h"

enum { MOST_FINDINGS = 10, MOST_ASSETS = 10, MOST_UNREAD = 3 };

static void add_line(Buffer *out, const char *start, const char *text)
{
    buffer_add_string(out, start);
    text_escape(out, text);
    buffer_add_u8(out, '\n');
}

static void add_heading(Buffer *out, const Resident *resident)
{
    buffer_add_u8(out, '\n');
    text_escape(out, resident->account.name);
    buffer_printf(out, " (%s)\n", uuid_text(resident->account.id).text);
}

/* Returns how many there are in all. */
static size_t add_findings(Buffer *out, const Audit *audit)
{
    size_t count = 0;
    for (const Resident *resident = audit->residents;
         resident != END_OF(audit->residents, audit->count); resident++) {
        for (size_t i = 0; i < resident->finding_count; i++) {
            const Finding *finding = &resident->findings[i];
            if (++count > MOST_FINDINGS)
                continue;
            if (i == 0)
                add_heading(out, resident);
            add_line(out, "  ", finding->detail);
            add_line(out, "    Without Kiln: ", finding->advice.without_kiln);
            add_line(out, "    With Kiln:    ", finding->advice.with_kiln);
            add_line(out, "    What to do:   ", finding->advice.remedy);
        }
    }
    return count;
}

static void add_unread(Buffer *out, const Audit *audit)
{
    size_t count = 0;
    for (size_t i = 0; i < audit->count && count < MOST_UNREAD; i++) {
        if (audit->residents[i].standing != STANDING_UNREAD)
            continue;
        count++;
        add_heading(out, &audit->residents[i]);
        add_line(out, "  Could not be read: ", audit->residents[i].trouble);
    }
}

static void add_lost_assets(Buffer *out, const Summary *summary)
{
    if (summary->lost_count > 0)
        buffer_add_string(out, "\nLost and damaged assets, by how many residents wear them:\n");
    for (size_t i = 0; i < MIN(summary->lost_count, MOST_ASSETS); i++) {
        const Finding *example = summary->lost[i].example;
        buffer_printf(out, "%7zu  %s  %-18s", summary->lost[i].wearers,
                      uuid_text(example->asset).text, example->advice.code);
        add_line(out, "  ", example->item);
    }
}

void report_text(Buffer *out, const Summary *summary)
{
    summary_describe(out, summary);
    buffer_add_u8(out, '\n');
    size_t finding_count = add_findings(out, summary->audit);
    add_unread(out, summary->audit);
    add_lost_assets(out, summary);
    if (finding_count > MOST_FINDINGS)
        buffer_printf(out,
                      "\nThose are %d of %zu findings. With -o audit.html, a page has them all.\n",
                      MOST_FINDINGS, finding_count);
}

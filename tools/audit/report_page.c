#include "core/format/base64.h"
#include "tools/audit/reports.h"

enum { MOST_ASSETS = 50 };

static const uint8_t style[] = {
#include "tools/audit/page.css.inc"
};

static const uint8_t script[] = {
#include "tools/audit/page.js.inc"
};

static void add_element(Buffer *out, const char *tag, const char *text)
{
    buffer_printf(out, "<%s>", tag);
    xml_escape(out, text);
    buffer_printf(out, "</%s>", tag);
}

static void add_note(Buffer *out, const char *text)
{
    buffer_add_string(out, "<p class=note>");
    xml_escape(out, text);
    buffer_add_string(out, "</p>");
}

/* The policy lets the page run its own script and nothing else, and load nothing. */
static void add_head(Buffer *out)
{
    Digest digest = digest_of((Bytes){script, sizeof script});
    buffer_add_string(out, "<!doctype html>\n<html lang=en><meta charset=utf-8>\n"
                           "<meta http-equiv=Content-Security-Policy content=\"default-src 'none'; "
                           "img-src data:; style-src 'unsafe-inline'; script-src 'sha256-");
    base64_add(out, (Bytes){digest.bytes, sizeof digest.bytes});
    buffer_add_string(out, "'\">\n<meta name=viewport content=\"width=device-width\">\n"
                           "<title>Kiln audit</title>\n<style>");
    buffer_add(out, style, sizeof style);
    buffer_add_string(out, "</style>\n");
}

static void add_lost_assets(Buffer *out, const Summary *summary)
{
    buffer_add_string(out, "<h2>Lost and damaged assets</h2>\n<table>"
                           "<tr><th>Residents<th>Asset<th>Finding<th>For example in\n");
    for (size_t i = 0; i < MIN(summary->lost_count, MOST_ASSETS); i++) {
        const Finding *example = summary->lost[i].example;
        buffer_printf(out, "<tr><td>%zu<td><code>%s</code><td>%s", summary->lost[i].wearers,
                      uuid_text(example->asset).text, example->advice.code);
        add_element(out, "td", example->item);
        buffer_add_u8(out, '\n');
    }
    buffer_add_string(out, "</table>\n");
    if (summary->lost_count > MOST_ASSETS)
        buffer_printf(out, "<p class=note>Those are the %d most worn, of %zu.</p>\n", MOST_ASSETS,
                      summary->lost_count);
}

static void add_finding(Buffer *out, const Finding *finding)
{
    add_element(out, "h4", finding->detail);
    buffer_add_string(out, "<dl><dt>Without Kiln");
    add_element(out, "dd", finding->advice.without_kiln);
    buffer_add_string(out, "<dt>With Kiln");
    add_element(out, "dd", finding->advice.with_kiln);
    buffer_add_string(out, "<dt>What to do");
    add_element(out, "dd", finding->advice.remedy);
    buffer_printf(out, "<dt>Code<dd><code>%s</code></dl>", finding->advice.code);
}

static void add_resident(Buffer *out, const Resident *resident)
{
    buffer_printf(out, "<article class=%s>", summary_standing_name(resident->standing));
    if (resident->portrait.size > 0) {
        buffer_add_string(out, "<img alt=\"Their portrait\" src=\"data:image/png;base64,");
        base64_add(out, resident->portrait);
        buffer_add_string(out, "\">");
    } else if (resident->trouble && resident->standing != STANDING_UNREAD) {
        add_note(out, resident->trouble);
    }
    buffer_add_string(out, "<div>");
    add_element(out, "h3", resident->account.name);
    add_element(out, "code", uuid_text(resident->account.id).text);
    if (resident->standing == STANDING_SOUND)
        add_note(out, "Nothing is wrong with this outfit.");
    if (resident->standing == STANDING_UNREAD) {
        add_element(out, "h4", "The grid failed to answer, so nothing is known of this outfit.");
        add_note(out, resident->trouble);
    }
    for (size_t i = 0; i < resident->finding_count; i++)
        add_finding(out, &resident->findings[i]);
    buffer_add_string(out, "</div></article>\n");
}

void report_page(Buffer *out, const Summary *summary)
{
    static const Standing order[] = {STANDING_FAULTY, STANDING_UNREAD, STANDING_SOUND};
    const Audit *audit = summary->audit;
    add_head(out);
    buffer_add_string(out, "<h1>Kiln audit</h1>\n<p>");
    summary_describe(out, summary);
    buffer_add_string(out, "</p>\n");
    if (audit->body && audit->character->definition.is_starter)
        add_note(out, "The portraits are on Kiln's starter character, so they are no likeness. "
                      "\"kiln character fetch\" gets Linden's.");
    if (summary->lost_count > 0)
        add_lost_assets(out, summary);

    buffer_add_string(out, "<h2>Residents</h2>\n<form><input id=wanted type=search "
                           "placeholder=\"Find a name, an item or an id\" aria-label=Find>"
                           "<select id=standing aria-label=Show><option value=\"\">Everybody"
                           "<option value=faulty>With findings<option value=sound>Sound"
                           "<option value=unread>Not read</select>"
                           "<span id=shown role=status></span></form>\n");
    for (size_t n = 0; n < COUNT_OF(order); n++)
        for (size_t i = 0; i < audit->count; i++)
            if (audit->residents[i].standing == order[n])
                add_resident(out, &audit->residents[i]);
    buffer_add_string(out, "<script>");
    buffer_add(out, script, sizeof script);
    buffer_add_string(out, "</script>\n");
}

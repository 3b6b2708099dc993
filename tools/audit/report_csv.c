/* As in RFC 4180, with the byte-order mark by which spreadsheets know UTF-8. */
#include <ctype.h>
#include <string.h>

#include "tools/audit/reports.h"

/*
 * A spreadsheet takes a cell for a formula, a number or a date by its start, and some take the wide
 * forms of East Asian scripts so too. An apostrophe before it says that it is text.
 */
static bool could_be_misread(const char *text)
{
    const uint8_t *start = (const uint8_t *)text;
    bool is_wide_form = start[0] == 0xef && start[1] == 0xbc;
    return is_wide_form || (start[0] != '\0' && start[0] < 0x80 && !isalpha(start[0]));
}

static void add_text(Buffer *out, const char *text)
{
    buffer_add_string(out, could_be_misread(text) ? "\"'" : "\"");
    for (; *text; text++) {
        if (*text == '"')
            buffer_add_u8(out, '"');
        buffer_add_u8(out, iscntrl((uint8_t)*text) ? ' ' : (uint8_t)*text);
    }
    buffer_add_u8(out, '"');
}

static void add_row(Buffer *out, const Resident *resident, const Finding *finding)
{
    const Advice *advice = &finding->advice;
    add_text(out, resident->account.name);
    buffer_printf(out, ",%s,%s,%s,", uuid_text(resident->account.id).text,
                  summary_standing_name(resident->standing), advice->code);
    add_text(out, finding->item);
    buffer_printf(out, ",%s", finding->asset_kind ? uuid_text(finding->asset).text : "");
    const char *texts[] = {finding->detail, advice->without_kiln, advice->with_kiln,
                           advice->remedy};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        buffer_add_u8(out, ',');
        add_text(out, texts[i]);
    }
    buffer_add_string(out, "\r\n");
}

void report_csv(Buffer *out, const Summary *summary)
{
    const Audit *audit = summary->audit;
    buffer_add_string(out, "\xef\xbb\xbf"
                           "name,agent_id,status,code,item,asset_id,detail,without_kiln,with_kiln,"
                           "remedy\r\n");
    for (const Resident *resident = audit->residents;
         resident != END_OF(audit->residents, audit->count); resident++) {
        const char *why = resident->standing == STANDING_UNREAD ? resident->trouble : "";
        if (resident->finding_count == 0)
            add_row(out, resident, &(Finding){{"", "", "", ""}, "", why});
        for (size_t i = 0; i < resident->finding_count; i++)
            add_row(out, resident, &resident->findings[i]);
    }
}

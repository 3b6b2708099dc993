#include "core/format/json.h"
#include "tools/audit/reports.h"

static json_t *describe_finding(const Finding *finding)
{
    const Advice *advice = &finding->advice;
    return json_pack("{ss ss so* ss ss ss ss}", "code", advice->code, "item", finding->item,
                     "asset_id", finding->asset_kind ? json_uuid(finding->asset) : NULL, "detail",
                     finding->detail, "without_kiln", advice->without_kiln, "with_kiln",
                     advice->with_kiln, "remedy", advice->remedy);
}

static json_t *describe_resident(const Resident *resident)
{
    json_t *findings = json_array();
    for (size_t i = 0; i < resident->finding_count; i++)
        json_array_append_new(findings, describe_finding(&resident->findings[i]));
    return json_pack("{so so ss so ss*}", "name", json_text(resident->account.name), "agent_id",
                     json_uuid(resident->account.id), "status",
                     summary_standing_name(resident->standing), "findings", findings, "error",
                     resident->standing == STANDING_UNREAD ? resident->trouble : NULL);
}

static json_t *describe_loss(const LostAsset *lost)
{
    const Finding *example = lost->example;
    return json_pack("{so ss ss ss so}", "asset_id", json_uuid(example->asset), "kind",
                     example->asset_kind, "code", example->advice.code, "item", example->item,
                     "residents", json_count(lost->wearers));
}

static json_t *describe_counts(const Summary *summary)
{
    json_t *counts = json_pack("{so}", "residents", json_count(summary->audit->count));
    for (Standing standing = 0; standing < STANDING_COUNT; standing++)
        json_object_set_new(counts, summary_standing_name(standing),
                            json_count(summary->counts[standing]));
    return counts;
}

/* On a line of its own. As one tree, a large grid's report would take many times its size. */
static void add_value(Buffer *out, const char *before, json_t *value)
{
    buffer_add_string(out, before);
    json_write(out, value, false);
    out->size--;
    json_decref(value);
}

void report_json(Buffer *out, const Summary *summary)
{
    const Audit *audit = summary->audit;
    buffer_printf(out, "{\"complete\": %s", summary_is_complete(summary) ? "true" : "false");
    add_value(out, ",\n\"counts\": ", describe_counts(summary));
    buffer_add_string(out, ",\n\"lost_assets\": [");
    for (size_t i = 0; i < summary->lost_count; i++)
        add_value(out, i > 0 ? ",\n" : "\n", describe_loss(&summary->lost[i]));
    buffer_add_string(out, "],\n\"residents\": [");
    for (size_t i = 0; i < audit->count; i++)
        add_value(out, i > 0 ? ",\n" : "\n", describe_resident(&audit->residents[i]));
    buffer_add_string(out, "]}\n");
}

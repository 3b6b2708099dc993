/*
 * Every asset that the audit has met. Each is fetched and judged once, however many wear it. An
 * outage is an error, and is never entered. Thread-safe.
 */
#pragma once

#include "grid/grid.h"
#include "tools/audit/verdict.h"

typedef struct AssetLedger AssetLedger;

/* Without `keeps_images`, only the verdict on an image is kept, since no pixel will be needed. */
AssetLedger *asset_ledger_new(Arena *arena, Grid *grid, bool keeps_images, Error *err);

AssetSource asset_ledger_source(AssetLedger *ledger);

/* Sees to it that there is a verdict on each. */
bool asset_ledger_study(AssetLedger *ledger, const Uuid *ids, size_t count, Error *err);

/* Of one that has been studied or fetched. An asset of another type than is expected is damaged. */
Condition asset_ledger_condition(AssetLedger *ledger, Uuid id, Filetype expected);

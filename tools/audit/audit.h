/* An audit of a grid's residents: what it works with, and what it has found. */
#pragma once

#include "api/pipeline.h"
#include "body/mesh/base_body.h"
#include "grid/account_service.h"
#include "tools/audit/asset_ledger.h"
#include "tools/audit/finding.h"

/* A page with more is too large to open. Past it, only residents with findings are drawn. */
enum { AUDIT_PORTRAIT_LIMIT = 1000 };

typedef enum {
    STANDING_NOT_REACHED, /* the audit ended first */
    STANDING_UNREAD,      /* the grid failed to answer */
    STANDING_SOUND,
    STANDING_FAULTY,
    STANDING_COUNT,
} Standing;

typedef struct {
    Account account;
    Standing standing;
    const Finding *findings;
    size_t finding_count;
    const char *trouble; /* why the resident is unread, or has no portrait; or NULL */
    Bytes portrait;      /* a PNG, or empty */
} Resident;

typedef struct {
    Grid *grid;
    const Character *character;
    const BaseBody *body; /* NULL if no portraits are wanted */
    const Baker *baker;
    Inventory library;
    AssetLedger *ledger;
    Assets assets;     /* kilnd's own, and then the ledger's */
    Assets own_assets; /* those of kilnd's settings */

    Resident *residents;
    size_t count;
    atomic_size_t portrait_count;
    const char *ending; /* why it ended early, as a sentence; or NULL */
} Audit;

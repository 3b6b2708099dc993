/* One thing that is wrong with a resident's outfit: what it is, what comes of it, and what to do.
 */
#pragma once

#include "core/base/arena.h"
#include "core/wearable/wearable_type.h"
#include "tools/audit/verdict.h"

/* All are whole sentences, but for the code. */
typedef struct {
    const char *code; /* stable; listed in docs/audit.md */
    const char *without_kiln, *with_kiln, *remedy;
} Advice;

typedef struct {
    Advice advice;
    const char *item;       /* as its owner calls it; or "" */
    const char *detail;     /* a sentence */
    Uuid asset;             /* that is lost or damaged; or null */
    const char *asset_kind; /* such as "texture", if there is one */
} Finding;

typedef struct {
    Arena *arena;
    Finding *items;
    size_t count;
} Findings;

typedef enum {
    FAULT_BROKEN_LINK,
    FAULT_FOREIGN_LINK,
    FAULT_DUPLICATE_LINK,
    FAULT_RIVAL_BODY_PARTS,
    FAULT_NO_BODY_PART,
    FAULT_NO_OUTFIT,
    FAULT_NO_FOLDER,
    FAULT_TWO_FOLDERS,
    FAULT_DISAGREEMENT,
    FAULT_TOO_MANY_LAYERS,
    FAULT_OVER_BUDGET,
    FAULT_UNWEARABLE,
    FAULT_PAST_LIMIT,
    FAULT_COUNT,
} Fault;

/* The detail is a clause, of which a sentence is made. A repeat counts once. `item` may be NULL. */
void findings_add(Findings *findings, Fault fault, const char *item, const char *format, ...)
    PRINTF_LIKE(4);

typedef enum {
    ASSET_KIND_WEARABLE,
    ASSET_KIND_TEXTURE,
    ASSET_KIND_OBJECT,
    ASSET_KIND_MESH,
    ASSET_KIND_SCULPT_MAP,
    ASSET_KIND_MATERIAL,
    ASSET_KIND_COUNT,
} AssetKind;

typedef struct {
    const char *name;
    bool is_attachment;
    WearableType type; /* if it is none; may be WEARABLE_NONE */
} WornItem;

typedef struct {
    WornItem item;
    AssetKind kind;
    Uuid id;
    Condition condition;
    bool is_made_good; /* one of the folders that kilnd is given has it */
} AssetFault;

void findings_add_asset(Findings *findings, AssetFault fault);

/* An audit's results added up, for its reports. */
#pragma once

#include "tools/audit/audit.h"

typedef struct {
    const Finding *example;
    size_t wearers;
} LostAsset;

typedef struct {
    const Audit *audit;
    size_t counts[STANDING_COUNT];
    LostAsset *lost; /* those that most residents wear come first */
    size_t lost_count;
} Summary;

Summary summary_of(Arena *arena, const Audit *audit);

bool summary_is_complete(const Summary *summary); /* every resident has been read */

const char *summary_standing_name(Standing standing); /* stable; listed in docs/audit.md */

/* Appends the counts, and why the audit ended early, in a few sentences. */
void summary_describe(Buffer *out, const Summary *summary);

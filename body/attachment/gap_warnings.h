/* What attachments are drawn without. All gaps of one kind make one warning. */
#pragma once

#include "core/base/uuid.h"
#include "core/base/warnings.h"

typedef struct GapWarnings GapWarnings;

GapWarnings *gap_warnings_new(Warnings *warnings);

/* The strings must last. The warning reads "the attachment NAME VERB the NOUN ID: it CAUSE". */
typedef struct {
    const char *code, *verb, *noun, *cause;
} GapKind;

/* `attachment` tells those apart that have the same name. A repeat counts once. */
void gap_warnings_add(GapWarnings *gaps, GapKind kind, const void *attachment, const char *name,
                      Uuid asset);

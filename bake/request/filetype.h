/* What a file is, told from its content. */
#pragma once

#include "core/base/bytes.h"

typedef enum {
    FILETYPE_UNKNOWN,
    FILETYPE_WEARABLE,
    FILETYPE_ARCHETYPE,
    FILETYPE_DEFINITION,
    FILETYPE_SKELETON,
    FILETYPE_IMAGE,
} Filetype;

Filetype filetype_of(Bytes file);

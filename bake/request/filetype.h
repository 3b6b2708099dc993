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
    FILETYPE_MESSAGE, /* a captured UDP packet */
} Filetype;

Filetype filetype_of(Bytes file);

/* Whether a grid would hold such a file under an asset id. */
bool filetype_is_asset(Filetype type);

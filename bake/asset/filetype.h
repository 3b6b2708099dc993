/* What a file is, told from its content. */
#pragma once

#include "core/base/error.h"

typedef enum {
    FILETYPE_UNKNOWN,
    FILETYPE_WEARABLE,
    FILETYPE_ARCHETYPE,
    FILETYPE_DEFINITION,
    FILETYPE_SKELETON,
    FILETYPE_IMAGE,
    FILETYPE_MESH,      /* a mesh asset */
    FILETYPE_LLM,       /* a base mesh of the character */
    FILETYPE_ANIMATION, /* Second Life's binary format */
    FILETYPE_BVH,
    FILETYPE_CLIP,     /* of The Sims 3 */
    FILETYPE_OBJECT,   /* OpenSim's XML */
    FILETYPE_MATERIAL, /* of either kind */
    FILETYPE_NOTECARD,
    FILETYPE_MESSAGE, /* a captured UDP packet */
    FILETYPE_ARCHIVE, /* of inventory */
} Filetype;

Filetype filetype_of(Bytes file);

/* Whether a grid would hold such a file under an asset id. */
bool filetype_is_asset(Filetype type);
bool filetype_is_pose(Filetype type);

/* Sets an error that says what the file is, or else that it is not `wanted`. Returns false. */
bool filetype_refuse(Bytes file, const char *wanted, Error *err);

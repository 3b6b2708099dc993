/* What an asset is worth, by its content alone. */
#pragma once

#include "bake/asset/assets.h"
#include "bake/asset/filetype.h"

typedef enum {
    CONDITION_SOUND,
    CONDITION_MISSING,
    CONDITION_DAMAGED,
    CONDITION_CUT_SHORT, /* a texture that gives a picture all the same */
    CONDITION_TOO_LARGE,
} Condition;

typedef struct {
    Condition condition;
    Filetype type;
    KnownTexture texture;
} Verdict;

/*
 * Images and meshes are looked into. The pipeline reads all other assets whole anyway. `texture` is
 * what is known of the file so far, which may be nothing.
 */
Verdict verdict_on(const Blob *file, KnownTexture texture, int largest_side);

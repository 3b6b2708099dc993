/* The codestream that viewers fetch: one tile, five levels, resolution first, five components. */
#pragma once

#include "bake/image/image.h"
#include "core/base/error.h"
#include "core/base/pool.h"

#define ENCODER_BAKE_COMMENT "LL_RGBHM"
enum { ENCODER_LEVELS = 5 };

typedef struct {
    bool lossless;
} EncoderSettings;

/* Appends everything but the pixels that decides the encoder's output. It goes into bake ids. */
void encoder_describe(Buffer *out, EncoderSettings settings);

/* The bytes do not depend on the pool, which may be NULL. */
bool encoder_encode(Buffer *out, const Image *bake, EncoderSettings settings, Pool *pool,
                    Error *err);

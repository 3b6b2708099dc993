/* Writing JPEG 2000 codestreams through OpenJPEG: one tile, resolution first. */
#pragma once

#include "core/base/error.h"
#include "image/image.h"

typedef struct {
    bool lossless;
    const float *ratios; /* if not lossless: each quality layer's compression ratio, falling */
    size_t layer_count;
    int levels; /* of the wavelet, or 0 for the usual five; a small image gets fewer */
} OpenjpegSettings;

const char *openjpeg_version(void);

bool openjpeg_encode(Buffer *out, const Image *image, OpenjpegSettings settings, Error *err);

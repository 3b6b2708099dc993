/* PNG files, through libpng. Samples are taken as they are: gamma and profiles are ignored. */
#pragma once

#include "image/codec.h"

extern const Codec png_codec;

/* At most four channels. */
void png_write(Buffer *out, const Image *image);

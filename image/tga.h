/* Targa files: grey, true colour or mapped, raw or run-length coded, from any corner. */
#pragma once

#include "image/codec.h"

extern const Codec tga_codec;

/* Run-length coded, top row first. At most four channels. */
void tga_write(Buffer *out, const Image *image);

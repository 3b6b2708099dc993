/* Image files of any supported format, which is told from the content. */
#pragma once

#include "bake/image/image.h"
#include "core/base/error.h"

typedef struct {
    const char *name;
    bool (*recognises)(Bytes file);
    /* Reads headers only. With `whole`, also walks the file to see that it is not cut short. */
    bool (*probe)(Bytes file, bool whole, ImageShape *shape, Error *err);
    /* Only for files that probe() has passed as whole. */
    Image *(*decode)(Bytes file, Error *err);
} Codec;

const Codec *codec_for(Bytes file); /* NULL if it is no image */

/* Both refuse a side above IMAGE_SIDE_LIMIT before any pixel is decoded. */
bool codec_probe(Bytes file, bool whole, ImageShape *shape, Error *err);
Image *codec_decode(Bytes file, Error *err);

/* For the codecs. */
bool codec_set_shape(ImageShape *shape, uint32_t width, uint32_t height, int channels, Error *err);
bool codec_cut_short(const char *format, Error *err);

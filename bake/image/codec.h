/* Image files of any supported format, which is told from the content. */
#pragma once

#include "bake/image/image.h"
#include "core/base/error.h"

/* Work that a decoder may leave out. Only raw JPEG 2000 codestreams can. */
typedef struct {
    uint8_t discard; /* halve each side up to this many times, by the file's own wavelet */
    bool alpha_only; /* nobody will look at the colour */
} Shortcuts;

typedef struct {
    const char *name;
    bool (*recognises)(Bytes file);
    /* Reads headers only. With `whole`, also walks the file to see that it can give a picture. */
    bool (*probe)(Bytes file, bool whole, ImageShape *shape, Error *err);
    /* Only for files that probe() has passed with `whole`. */
    Image *(*decode)(Bytes file, Shortcuts shortcuts, Error *err);
    /* These two may be NULL. The first finds what only decoding can, without keeping the pixels. */
    bool (*check)(Bytes file, Error *err);
    const char *(*damage)(Bytes file);
    bool takes_shortcuts;
} Codec;

const Codec *codec_for(Bytes file); /* NULL if it is no image */

/* These refuse a side above IMAGE_SIDE_LIMIT before any pixel is decoded. */
bool codec_probe(Bytes file, bool whole, ImageShape *shape, Error *err);
Image *codec_decode(Bytes file, Error *err);
Image *codec_decode_less(Bytes file, Shortcuts shortcuts, Error *err);

/* What is wrong with a file that gives a picture all the same, as a clause; or NULL. */
const char *codec_damage(Bytes file);

/* For the codecs. */
bool codec_set_shape(ImageShape *shape, uint32_t width, uint32_t height, int channels, Error *err);
bool codec_cut_short(const char *format, Error *err);

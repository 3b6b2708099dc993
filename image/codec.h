/* What each image format implements. image_file.h chooses among them. */
#pragma once

#include "core/base/error.h"
#include "core/base/pool.h"
#include "image/image.h"

/* These numbers are stored. */
typedef enum { READER_EXACT, READER_KILN, READER_OPENJPEG } ImageReader;
typedef enum { DAMAGE_NONE, DAMAGE_CUT_SHORT, DAMAGE_AT_END, DAMAGE_COUNT } ImageDamage;

/* What can be told of a file without decoding it. */
typedef struct {
    ImageShape shape;
    ImageReader reader; /* PNG and TGA give the same pixels with any decoder; JPEG 2000 does not */
    ImageDamage damage; /* of a file that gives a picture all the same */
    uint8_t levels;     /* the most that a shortcut can discard */
} ImageFacts;

/* Where somebody will look at the colour of an image that has alpha. */
typedef enum { COLOUR_EVERYWHERE, COLOUR_WHERE_OPAQUE, COLOUR_NOWHERE } ColourNeed;

/* With COLOUR_WHERE_OPAQUE, colour is right up to this many pixels from any that is not clear. */
enum { SHORTCUT_CLEAR_MARGIN = 4 };

/* Work that a decoder may leave out. Only READER_KILN spares any colour. */
typedef struct {
    uint8_t discard; /* halve each side up to this many times, by the file's own wavelet */
    ColourNeed colour;
} Shortcuts;

typedef struct {
    const char *name;
    bool (*recognises)(Bytes file);
    /* Reads headers only. With `whole`, also walks the file to see that it can give a picture. */
    bool (*probe)(Bytes file, bool whole, ImageFacts *facts, Error *err);
    /* Only for files that probe() has passed with `whole`. The pool may be NULL. */
    Image *(*decode)(Bytes file, Shortcuts shortcuts, Pool *pool, Error *err);
    /* May be NULL. Finds what only decoding can, without keeping the pixels. */
    bool (*check)(Bytes file, double deadline, Error *err);
} Codec;

/* In bytes: the most that decoding takes, beside the bookkeeping that its limits bound. */
size_t codec_decoding_cost(ImageShape shape, size_t file_size);

const char *codec_damage_text(ImageDamage damage); /* a clause */

/* For the codecs. */
bool codec_set_shape(ImageShape *shape, uint32_t width, uint32_t height, int channels, Error *err);
bool codec_cut_short(const char *format, Error *err);

/* What a codestream's markers say, if it is of the kind that Kiln's decoder takes. */
#pragma once

#include "image/jpeg2000/band.h"
#include "image/jpeg2000/codestream.h"

/* How a component is cut up. Sizes are powers of two, and are given as their exponents. */
typedef struct {
    uint8_t levels, wavelet;
    uint8_t block_width, block_height;
    uint8_t
        precincts[MOST_LEVELS + 1]; /* by resolution: the height's, times 16, plus the width's */
} Coding;

typedef struct {
    int guard_bits;
    int count; /* of the bands that have a step */
    struct {
        uint16_t exponent, mantissa;
    } steps[MOST_BANDS];
} Quantisation;

enum { HEADER_MOST_PARTS = 255 };

typedef struct {
    CodestreamSurvey survey;
    bool is_common; /* the stream is of the kind that grids hold; if not, the rest means nothing */
    PacketOrder order;
    int layers;
    unsigned style;
    bool colour_transform;
    Coding coding; /* of every component */
    Quantisation quantisation[IMAGE_RGBAM];
    Bytes parts[HEADER_MOST_PARTS]; /* the data of the tile-parts */
    int part_count;
} Header;

/*
 * Fails as codestream_survey() does. A common stream has one tile, unsigned samples of 8 bits, no
 * offsets or subsampling, plain code blocks of up to 64 a side, and one coding for all components.
 */
bool header_read(Bytes stream, Header *header, Error *err);

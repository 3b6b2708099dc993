/* The one tile of a bake, as it passes through the encoder's stages. Names are those of T.800. */
#pragma once

#include "bake/encode/encoder.h"

enum {
    BAND_COUNT = 1 + 3 * ENCODER_LEVELS,
    BLOCK_SIZE_BITS = 6,
    BLOCK_SIZE = 1 << BLOCK_SIZE_BITS,
    GUARD_BITS = 2,
};

/* Bit 0 is set if the band is high-pass across, and bit 1 if it is so downwards. */
typedef enum { BAND_LL, BAND_HL, BAND_LH, BAND_HH } Orientation;

typedef struct {
    int planes; /* of magnitude bits; 0 for a block with nothing in it */
    Bytes data;
} CodeBlock;

typedef struct {
    /* From the wavelet. */
    Orientation orientation;
    int size;
    const float *coefficients; /* NULL if all are zero */
    size_t pitch;
    float scale;  /* times a coefficient gives the standard's: the wavelet leaves that out */
    float weight; /* the squared error in pixels for an error of 1 in a coefficient */

    /* From the quantiser. */
    int exponent, mantissa;
    float step; /* in the units of `coefficients` */

    /* From the block coder, row after row. */
    CodeBlock *blocks;
} Band;

typedef struct {
    Band bands[BAND_COUNT]; /* in the stream's order: LL, then HL, LH and HH from coarse to fine */
    float *memory;
} Component;

typedef struct {
    int size;
    bool colour_transform;
    Component components[IMAGE_BAKE];
} Tile;

static inline int band_blocks_across(const Band *band)
{
    return (band->size + BLOCK_SIZE - 1) / BLOCK_SIZE;
}

/* The one tile of an image, as it passes through the encoder's stages. Names are those of T.800. */
#pragma once

#include "image/image.h"
#include "image/jpeg2000/band.h"
#include "image/jpeg2000/encoder/decisions.h"

enum { MOST_LAYERS = 7, GUARD_BITS = 2 };

/* The start of a code block: its top planes, and at least the bytes that they need. */
typedef struct {
    int planes;
    size_t length;
} Truncation;

typedef struct {
    int planes; /* of magnitude bits; 0 for a block with nothing in it */
    Bytes data;
    size_t lengths[MOST_PLANES + 1]; /* element n: how much of `data` the top n planes need */
    Truncation layers[MOST_LAYERS];  /* what a decoder has after each quality layer */
} CodeBlock;

typedef struct {
    /* From the wavelet. */
    Orientation orientation;
    int size;
    const float *floats; /* the coefficients are in one of these two, or all are zero */
    const int16_t *fixed;
    size_t pitch;
    float *peaks; /* the largest magnitude in each block; NULL for the LL band */
    float scale;  /* times a coefficient gives the standard's: the wavelet leaves that out */
    float weight; /* the squared error in pixels for an error of 1 in a coefficient */

    /* From the quantiser. */
    int exponent; /* the derived one, less the lowest planes that are never coded */
    float step;   /* in the units of the coefficients */

    /* From the block coder, row after row. */
    CodeBlock *blocks;
} Band;

typedef struct {
    int levels;
    Band bands[MOST_BANDS]; /* in the stream's order: LL, then HL, LH and HH from coarse to fine */
    int exponent, mantissa; /* of the step in the header, from which a decoder derives all */
    void *memory;
} Component;

typedef struct {
    int size, levels, layer_count;
    bool colour_transform;
    Component components[IMAGE_RGBAM];
} Tile;

static inline int component_band_count(const Component *component)
{
    return resolution_first_band(component->levels + 1);
}

/* A level's bands by orientation, from BAND_HL on. Level 0 is the finest. */
static inline Band *component_level(Component *component, int level)
{
    return &component->bands[3 * (component->levels - 1 - level)];
}

static inline bool band_is_zero(const Band *band)
{
    return !band->floats && !band->fixed;
}

static inline int band_block_size(const Band *band)
{
    return MIN(band->size, BLOCK_SIZE);
}

static inline int band_blocks_across(const Band *band)
{
    return cells_across(band->size, BLOCK_SIZE_BITS);
}

static inline int band_block_count(const Band *band)
{
    return band_blocks_across(band) * band_blocks_across(band);
}

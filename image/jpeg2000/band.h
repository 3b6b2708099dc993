/* The bands of a JPEG 2000 component, for the encoder and the decoder. Names are those of T.800. */
#pragma once

enum {
    MOST_LEVELS = 10,
    MOST_BANDS = 1 + 3 * MOST_LEVELS,
    BLOCK_SIZE_BITS = 6,
    BLOCK_SIZE = 1 << BLOCK_SIZE_BITS, /* the side of the largest code block */
    STRIPE = 4,                        /* a block is scanned in stripes of this many rows */
    FIRST_LENGTH_BITS = 3,             /* where each block's Lblock starts */
};

/* Bit 0 is set if the band is high-pass across, and bit 1 if it is so downwards. */
typedef enum { BAND_LL, BAND_HL, BAND_LH, BAND_HH } Orientation;

/* Resolution 0 is the LL band, and each further one has three bands: HL, LH and HH. */
static inline int resolution_first_band(int resolution)
{
    return resolution ? 3 * resolution - 2 : 0;
}

static inline int resolution_band_count(int resolution)
{
    return resolution ? 3 : 1;
}

/* How many cells of 2^bits it takes to cover a length. */
static inline int cells_across(int length, int bits)
{
    return (length + (1 << bits) - 1) >> bits;
}

static inline int bit_length(unsigned value)
{
    return value ? 32 - __builtin_clz(value) : 0;
}

/* The one tile of a texture, as it passes through the decoder's stages. */
#pragma once

#include "image/jpeg2000/decoder/header.h"
#include "image/jpeg2000/decoder/kernels.h"

typedef struct {
    int x, y, width, height;
} Area;

typedef struct {
    /* From the packets. */
    Buffer codeword;
    int planes; /* of magnitude bits */
    int passes;
    int length_bits;      /* the standard's Lblock; 0 until a packet has included the block */
    uint32_t next_length; /* what the packet that is being read has for it */
    bool is_in_packet;

    /* From the block decoder, row after row, in one of these. Both are NULL if all are zero. */
    int16_t *packed; /* nearly always: half the memory is half the waiting for it */
    Sample *samples;
    Packing packing;
} CodedBlock;

typedef struct {
    uint16_t least; /* the value, once it is known */
    bool is_known;
} TagNode;

/* The two tag trees of T.800, B.10.2, have one shape. */
typedef enum { TAG_FIRST_LAYER, TAG_MISSING_PLANES, TAG_COUNT } Tag;
typedef TagNode TagNodes[TAG_COUNT];

enum { MOST_TAG_DEPTH = 11 };

typedef struct {
    Orientation orientation;
    int width, height;
    int level;                                     /* a sample stands for 2^level pixels each way */
    int block_width_bits, block_height_bits;       /* the size of a block */
    int precinct_width_bits, precinct_height_bits; /* the size of a precinct, in blocks */
    int blocks_across, blocks_down;
    int planes; /* the most that a block can have */
    float step;
    CodedBlock *blocks;
    /* At depth d, a node for each square of 2^d blocks, or for its part in one precinct. */
    TagNodes *tags[MOST_TAG_DEPTH];
} CodedBand;

typedef struct {
    const Header *header;
    CodedBand bands[IMAGE_RGBAM][MOST_BANDS];
    int resolution;      /* the finest that is wanted */
    unsigned components; /* a bit for each that is wanted */
} CodedTile;

/* Lays out the bands and their blocks, all empty. The arena holds it all. */
CodedTile *tile_new(Arena *arena, const Header *header);

ImageShape tile_shape_at(const CodedTile *tile, int resolution);

/* The nodes at that depth above the block in column x and row y. */
TagNode *tile_tags_above(const CodedBand *band, int depth, int x, int y);

/* The samples of the band that block number `index` has. */
Area tile_block_area(const CodedBand *band, int index);

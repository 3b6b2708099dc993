/*
 * A block's codeword, as one long binary number. An MQ coder only notes the pieces that leave its
 * code register. Their carries, the bit stuffing and the places to cut are settled at the end.
 */
#pragma once

#include "core/base/arena.h"
#include "image/jpeg2000/encoder/tile.h"

/* The coder's interval: its bottom's last 16 bits, which are in no piece yet, and its length. */
typedef struct {
    uint16_t low, length;
} Interval;

typedef struct {
    uint32_t value; /* it may have one bit more, which is a carry into the pieces before it */
    uint32_t bits;  /* at most 30 */
} CodewordPiece;

/* Start from {0}. */
typedef struct {
    Buffer pieces;
    size_t bits;
    struct {
        size_t bits;
        Interval interval;
    } planes[MOST_PLANES];
    int plane_count;
} Codeword;

static inline void codeword_add(Codeword *codeword, CodewordPiece piece)
{
    Buffer *pieces = &codeword->pieces;
    if (pieces->capacity - pieces->size < sizeof piece)
        buffer_reserve(pieces, sizeof piece);
    *(CodewordPiece *)(pieces->data + pieces->size) = piece;
    pieces->size += sizeof piece;
    codeword->bits += piece.bits;
}

/* After all of the plane's pieces. */
void codeword_end_plane(Codeword *codeword, Interval interval);

/* Gives the block its planes, data and lengths, and leaves the codeword empty for another. */
void codeword_settle(Codeword *codeword, Arena *arena, CodeBlock *block);

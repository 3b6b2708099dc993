/*
 * A stripe is cut into patches of 8 columns. With a border all round, a patch is 10 by 6, and so
 * one bit for each of its coefficients fits in a word: bit 6 * column + row, which is the order of
 * the scan. Such a word is a `window`. A set of `places` has no border, so a window shifted down by
 * a place has that coefficient's neighbourhood in its lowest three columns.
 */
#pragma once

#include "image/jpeg2000/decoder/mq.h"

enum {
    PATCH_WIDTH = 8,
    COLUMN = STRIPE + 2, /* bits */
    PLACE_COUNT = PATCH_WIDTH * COLUMN,
};

/* Bits of a neighbourhood. */
enum {
    NORTH_WEST = 0,
    WEST,
    SOUTH_WEST,
    NORTH = COLUMN,
    CENTRE,
    SOUTH,
    NORTH_EAST = 2 * COLUMN,
    EAST,
    SOUTH_EAST,
};

#define BIT(n) ((uint64_t)1 << (n))
#define EVERY_COLUMN (BIT(PLACE_COUNT) / (BIT(COLUMN) - 1)) /* the top place of each */
#define NEIGHBOURHOOD (7 * (1 | BIT(COLUMN) | BIT(2 * COLUMN)))
#define ACROSS (BIT(WEST) | BIT(EAST))
#define DOWN (BIT(NORTH) | BIT(SOUTH))
#define DIAGONAL (BIT(NORTH_WEST) | BIT(SOUTH_WEST) | BIT(NORTH_EAST) | BIT(SOUTH_EAST))
#define LATER_NEIGHBOURS ((BIT(SOUTH) | BIT(NORTH_EAST) | BIT(EAST) | BIT(SOUTH_EAST)) >> CENTRE)

/* The four nearest neighbours: whether each is significant, and in the next bit, negative. */
MQ_INLINE uint64_t nearest_signs(uint64_t significant, uint64_t negative)
{
    return (significant & (ACROSS | DOWN)) + 2 * (negative & (ACROSS | DOWN));
}

/* The places that have a significant neighbour. */
MQ_INLINE uint64_t near_any(uint64_t window)
{
    uint64_t ends = window | window >> 2;
    uint64_t columns = ends | window >> 1;
    return columns | ends >> COLUMN | columns >> (2 * COLUMN);
}

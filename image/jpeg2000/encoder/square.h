/* A square of a band's coefficients, and which of its rows are looked at. */
#pragma once

#include <stddef.h>

typedef struct {
    size_t corner, pitch;
    int size;
    int every;   /* one row in so many, which is a power of two */
    int stagger; /* odd; or a pattern that repeats every few rows would be seen always or never */
} Square;

static inline int square_row_count(Square square)
{
    return square.size / square.every;
}

static inline size_t square_row(Square square, int n)
{
    int y = n * square.every + (n * square.stagger & (square.every - 1));
    return square.corner + (size_t)y * square.pitch;
}

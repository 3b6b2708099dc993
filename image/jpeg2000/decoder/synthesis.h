/* The inverse wavelet: from one component's bands to its rows, one at a time. */
#pragma once

#include "image/jpeg2000/decoder/tile.h"

typedef struct Synthesis Synthesis;

/* For the tile's resolution. It can start at any row, and gives the same samples wherever. */
Synthesis *synthesis_new(Arena *arena, const CodedTile *tile, int component,
                         const WaveletKernels *kernels, int first_row);

/* The row lasts until the next call. */
const Sample *synthesis_next_row(Synthesis *synthesis);

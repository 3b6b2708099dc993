/* Shares the coded planes among quality layers, so that each prefix that a viewer asks for looks
 * its best. */
#pragma once

#include "image/jpeg2000/encoder/kernels.h"
#include "image/jpeg2000/encoder/tile.h"

/* Sets the tile's `layer_count`, and `layers` in its blocks. */
void progression_choose(Tile *tile, const EncoderKernels *kernels);

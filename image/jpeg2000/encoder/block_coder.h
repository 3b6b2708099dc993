/* Tier 1: quantises code blocks and codes their bit planes, as in T.800, annex D. */
#pragma once

#include "core/base/pool.h"
#include "image/jpeg2000/encoder/kernels.h"
#include "image/jpeg2000/encoder/tile.h"

/* Gives every band its blocks, in the arena. Returns false if the pool's deadline cut it short. */
bool block_coder_tile(Tile *tile, Arena *arena, const EncoderKernels *kernels, Pool *pool);

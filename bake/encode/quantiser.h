/* Chooses the step sizes: the coarsest that still reach the quality asked for. */
#pragma once

#include "bake/encode/kernels.h"
#include "bake/encode/tile.h"

/* For one component; or, with `colour`, for it and the two after it, as Y, Cb and Cr. */
void quantiser_choose(Component *first, bool colour, int quality, const EncoderKernels *kernels);

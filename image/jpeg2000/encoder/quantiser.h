/* Chooses the step sizes: the coarsest that still reach the quality asked for. */
#pragma once

#include "image/jpeg2000/encoder/kernels.h"
#include "image/jpeg2000/encoder/tile.h"

typedef struct {
    int quality; /* the PSNR in decibels at full size */
    bool colour; /* red, green or blue, which must also look right at every reduced size */
    bool mixed;  /* the component and the two after it are Y, Cb and Cr, and share their steps */
} QuantiserGoal;

void quantiser_choose(Component *first, QuantiserGoal goal, const EncoderKernels *kernels);

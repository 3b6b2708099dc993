/* What the later stages ask of a band's coefficients, whether they are floats or 16-bit integers.
 */
#pragma once

#include "image/jpeg2000/encoder/kernels.h"
#include "image/jpeg2000/encoder/tile.h"

Square coefficients_of_block(const Band *band, int index);

/* The squared error from quantising with `step`, in the band's units, for the whole square. */
double coefficients_loss(const Band *band, Square square, float step,
                         const EncoderKernels *kernels);

/* The same for bands of Y, Cb and Cr at their step, as it shows in red, green and blue. */
void coefficients_colour_loss(double losses[IMAGE_RGB], const Band *const bands[IMAGE_RGB],
                              Square square, const EncoderKernels *kernels);

/* How many planes a block has at most, without reading it. */
int coefficients_most_planes(const Band *band, int index);

/* At the band's step. Returns false if the block is all zeros then. */
bool coefficients_quantise(Quantised *out, const Band *band, int index,
                           const EncoderKernels *kernels);

/* The irreversible 9/7 wavelet: from planes of pixels to one component's bands. */
#pragma once

#include "image/jpeg2000/encoder/kernels.h"
#include "image/jpeg2000/encoder/tile.h"
#include "image/jpeg2000/encoder/wavelet_source.h"

/* The caller frees component->memory. */
void wavelet_transform(Component *component, WaveletSource source, const EncoderKernels *kernels);

/* The same, without the work, for planes that are each of one value. */
void wavelet_of_constant(Component *component, WaveletSource source, const EncoderKernels *kernels);

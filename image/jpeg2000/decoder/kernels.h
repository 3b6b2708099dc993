/*
 * The decoder's loops over rows. kernels.c is the definition; the versions under x86/ do the same
 * float operations in the same order, and so give the same bytes. All take any count.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "core/base/cpu.h"
#include "image/jpeg2000/decoder/block_decoder.h"
#include "image/jpeg2000/transforms.h"

enum { SAMPLE_MIDDLE = 128 }; /* the byte that a sample of zero becomes */

/* A packed sample is a quantised one with its sign, without the lowest bits, which are zeros. */
enum { MOST_PACKED_PLANES = 14 };

typedef struct {
    int shift;
    float step;
} Packing;

/* One wavelet, with its colour transform. The 5/3 one is exact, and ignores steps and gains. */
typedef struct {
    int lift_count;
    void (*dequantise)(Sample *samples, float step, size_t count);
    /* Gives what dequantise() and then scale() would. */
    void (*unpack)(Sample *out, const int16_t *packed, Packing packing, float gain, size_t count);
    void (*scale)(Sample *out, const Sample *row, float gain, size_t count);
    /* Undoes the last of the encoder's lifting steps that is left, after `done` of them. */
    void (*lift)(Sample *row, const Sample *a, const Sample *b, int done, size_t count);
    void (*interleave)(Sample *out, const Sample *even, const Sample *odd, float gain,
                       size_t pairs);
    void (*to_bytes)(uint8_t *out, const Sample *row, size_t count);
    void (*to_colour)(uint8_t *const out[3], const Sample *const rows[3], size_t count);
} WaveletKernels;

typedef struct {
    void (*decode_block)(const BlockJob *job, Sample *samples);
    void (*pack)(int16_t *out, const Sample *samples, int shift, size_t count);
    const WaveletKernels *irreversible, *reversible;
} DecoderKernels;

const DecoderKernels *decoder_kernels_for(CpuLevel level);

extern const WaveletKernels irreversible_kernels_plain, reversible_kernels_plain;
extern const DecoderKernels decoder_kernels_plain, decoder_kernels_avx2;

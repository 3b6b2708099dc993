/* Tier 1: from a code block's codeword to its quantised coefficients, as in T.800, annex D. */
#pragma once

#include "bake/decode/kernels.h"
#include "bake/decode/neighbourhood.h"

typedef struct {
    MqTables mq;
    /* By a coefficient's neighbourhood. */
    uint8_t zero[BAND_HH + 1][FOLDED_COUNT]; /* its context */
    uint8_t sign[FOLDED_COUNT];              /* the decision that stands for a positive sign */
} DecodingTables;

const DecodingTables *block_decoder_tables(void);

typedef struct BlockJob {
    const DecodingTables *tables;
    Orientation orientation;
    int width, height;
    int planes, passes;
    Bytes codeword;
} BlockJob;

/* Both write width by height samples, in their quantised form. DecoderKernels chooses. */
void block_decoder_plain(const BlockJob *job, Sample *samples);
void block_decoder_bmi2(const BlockJob *job, Sample *samples);

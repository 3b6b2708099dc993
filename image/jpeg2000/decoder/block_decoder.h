/* Tier 1: from a code block's codeword to its quantised coefficients, as in T.800, annex D. */
#pragma once

#include "image/jpeg2000/decoder/block_job.h"
#include "image/jpeg2000/decoder/sample.h"

const DecodingTables *block_decoder_tables(void);

/* Both write width by height samples, in their quantised form. DecoderKernels chooses. */
void block_decoder_plain(const BlockJob *job, Sample *samples);
void block_decoder_bmi2(const BlockJob *job, Sample *samples);

/* Tier 1: quantises code blocks and codes their bit planes, as in T.800, annex D. */
#pragma once

#include "bake/encode/kernels.h"
#include "bake/encode/tile.h"
#include "bake/jpeg2000/contexts.h"

/* From the neighbours of a coefficient to a decision for the MQ coder, with a bit of 0. */
typedef struct {
    uint8_t zero[BAND_HH + 1][256];
    uint8_t sign[256];
    MqTables mq;
} BlockTables;

void block_coder_tables(BlockTables *tables);

/* Fills in one row of the band's blocks. Their data is in `storage`, which must start empty. */
void block_coder_row(const Band *band, int row, const BlockTables *tables,
                     const EncoderKernels *kernels, Buffer *storage);

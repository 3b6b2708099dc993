/* One code block to be decoded, and the tables that all blocks share. */
#pragma once

#include "image/jpeg2000/decoder/neighbourhood.h"

typedef struct {
    MqTables mq;
    /* By a coefficient's neighbourhood. */
    uint8_t zero[BAND_HH + 1][FOLDED_COUNT]; /* its context */
    uint8_t sign[FOLDED_COUNT];              /* the decision that stands for a positive sign */
} DecodingTables;

typedef struct {
    const DecodingTables *tables;
    Orientation orientation;
    int width, height;
    int planes, passes;
    Bytes codeword;
} BlockJob;

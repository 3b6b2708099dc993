/* One code block to be decoded, and the tables that all blocks share. */
#pragma once

#include "image/jpeg2000/decoder/neighbourhood.h"

/* The orientations' tables fit into the gaps between one another's entries. */
enum { ORIENTATION_PITCH = 8 };

/* A sign is coded in a context, and may be flipped. */
enum { SIGN_CONTEXT, SIGN_FLIP };

/*
 * A neighbourhood's bits are the index as they lie, so the tables are mostly gaps. Packing the bits
 * would delay the decision that each mispredicted branch waits for, and cost 5% of all decoding.
 */
typedef struct {
    MqTables mq;
    uint8_t zero[NEIGHBOURHOOD + BAND_HH * ORIENTATION_PITCH + 1]; /* a coefficient's context */
    uint8_t sign[3 * (ACROSS | DOWN) + SIGN_FLIP + 1];             /* from nearest_signs() on */
} DecodingTables;

typedef struct {
    const DecodingTables *tables;
    Orientation orientation;
    int width, height;
    int planes, passes;
    Bytes codeword;
} BlockJob;

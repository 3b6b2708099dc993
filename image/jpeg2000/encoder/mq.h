/* The MQ arithmetic coder of T.800, annex C, fed with the decisions of one block after another. */
#pragma once

#include "image/jpeg2000/encoder/codeword.h"

enum { MQ_HALF = 0x8000 }; /* the interval is kept at least so long */

typedef struct {
    /* Lists the decisions of another block and returns it, or NULL if none is left. */
    CodeBlock *(*next)(void *context, Decisions *decisions);
    void *context;
    Arena *arena; /* for the blocks' data */
} MqSupply;

/* All code every block of the supply, to the same bytes. EncoderKernels chooses. */
void mq_code_plain(const MqSupply *supply);
void mq_code_avx2(const MqSupply *supply);
void mq_code_avx512(const MqSupply *supply);

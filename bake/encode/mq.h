/* The MQ arithmetic coder of T.800, annex C, fed with a block's decisions in one go. */
#pragma once

#include "core/base/buffer.h"

/* The contexts of annex D, in its numbering. */
enum {
    CONTEXT_ZERO = 0,
    CONTEXT_SIGN = 9,
    CONTEXT_REFINE = 14,
    CONTEXT_RUN = 17,
    CONTEXT_UNIFORM = 18,
    CONTEXT_COUNT,
};

/* A decision is one byte. MQ_ZERO_RUNS, then a count, stands for that many zeros in CONTEXT_RUN. */
#define MQ_DECISION(context, bit) ((uint8_t)((context) << 1 | (bit)))
enum { MQ_ZERO_RUNS = 0xff };

/* Appends one terminated codeword. */
void mq_encode(Buffer *out, const uint8_t *decisions, size_t count);

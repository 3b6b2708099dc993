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

enum { MQ_MOST_PARTS = 15 };

/* Decisions in parts, after each of which the codeword may be cut. */
typedef struct {
    const uint8_t *decisions;
    const uint8_t *ends[MQ_MOST_PARTS];
    int count;
} MqParts;

/* Appends one terminated codeword. Its first lengths[n] bytes decode parts 0 to n. */
void mq_encode(Buffer *out, const MqParts *parts, size_t *lengths);

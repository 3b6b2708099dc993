/* The MQ arithmetic coder of T.800, annex C, fed with a block's decisions in one go. */
#pragma once

#include "bake/jpeg2000/contexts.h"
#include "core/base/buffer.h"

/* In a list of decisions, this and then a count stand for that many zeros in CONTEXT_RUN. */
enum { MQ_ZERO_RUNS = 0xff };

enum { MQ_MOST_PARTS = 15 };

/* Decisions in parts, after each of which the codeword may be cut. */
typedef struct {
    const uint8_t *decisions;
    const uint8_t *ends[MQ_MOST_PARTS];
    int count;
} MqParts;

#define MQ_SCRATCH_SIZE(decisions) (3 * (decisions) + 8)

/* Appends one terminated codeword. Its first lengths[n] bytes decode parts 0 to n. */
void mq_encode(Buffer *out, const MqTables *tables, const MqParts *parts, uint8_t *scratch,
               size_t *lengths);

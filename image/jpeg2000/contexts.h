/* What the MQ coder expects of a decision, given its neighbours: T.800, annexes C and D. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "image/jpeg2000/band.h"

/* The contexts of annex D, in its numbering. */
enum {
    CONTEXT_ZERO = 0,
    CONTEXT_SIGN = 9,
    CONTEXT_REFINE = 14,
    CONTEXT_RUN = 17,
    CONTEXT_UNIFORM = 18,
    CONTEXT_COUNT,
};

/* A context and a bit in one byte. */
#define MQ_DECISION(context, bit) ((uint8_t)((context) << 1 | (bit)))

/* Table D.1. The arguments count the significant neighbours in each direction. */
int context_of_zero(Orientation orientation, int across, int down, int diagonal);

/* Tables D.2 and D.3: the decision for a positive sign. The arguments are sums of signs. */
uint8_t context_of_sign(int across, int down);

/* A row of table C.2. */
typedef struct {
    uint16_t chance; /* of the less probable symbol: Qe */
    uint8_t after_more, after_less;
    bool swaps; /* the less probable symbol makes itself the more probable */
} MqRow;

enum { MQ_ROW_COUNT = 47 };

extern const MqRow mq_rows[MQ_ROW_COUNT];
extern const uint8_t mq_first_rows[CONTEXT_COUNT]; /* table D.7 */

/*
 * A context's state in one word. At the top is the chance of the less probable symbol, Qe. The
 * lowest byte is twice its row in table C.2, plus the more probable symbol.
 */
typedef uint64_t MqContext;

enum { MQ_CHANCE_SHIFT = 48, MQ_STATE_COUNT = 2 * MQ_ROW_COUNT };

/* The states after the more probable symbol, and after the less. */
typedef struct {
    MqContext next[2][MQ_STATE_COUNT];
    MqContext first[CONTEXT_COUNT];
} MqTables;

void context_tables(MqTables *tables);

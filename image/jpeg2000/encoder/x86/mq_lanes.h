/*
 * The MQ coder for 32 blocks at once, one in each lane. A decision depends on the one before it, so
 * one block cannot be coded faster than that chain allows, but 32 chains take no longer than one.
 * mq_lanes.c keeps the lanes fed, and each kind of processor has its own steps.
 */
#pragma once

#include "image/jpeg2000/encoder/mq.h"

enum { LANES = 32 };

/* A state is its row of table C.2 plus one, and in the top bit the more probable symbol. */
enum { STATE_IDLE = 0, STATE_ROWS = 1 + MQ_ROW_COUNT, STATE_SYMBOL = 0x80, TABLE_SIZE = 64 };

/* By a state's row. */
typedef struct {
    _Alignas(64) uint16_t chance[TABLE_SIZE];
    uint8_t chance_low[TABLE_SIZE], chance_high[TABLE_SIZE];
    uint8_t chance_shift[TABLE_SIZE];                       /* renormalises an interval of Qe */
    uint8_t after_more[TABLE_SIZE], after_less[TABLE_SIZE]; /* these are XORed onto the state */
} LaneTables;

/* A byte or a word for each lane. */
typedef uint8_t LaneBytes[LANES];
typedef uint16_t LaneWords[LANES];

/* Words are in the order in which AVX2 unpacks bytes, which exchanges bits 3 and 4 of an index. */
#define LANE_WORD(lane) (((lane)&7) | ((lane) >> 1 & 8) | ((lane) << 1 & 16))

/* What leaves the code register in a step: the piece, and 2 to the power of its length less 16. */
typedef struct {
    LaneWords upper, lower, unit;
} Leaving;

typedef struct {
    LaneTables tables;
    LaneBytes states[CONTEXT_COUNT + 1]; /* the last is that of DECISION_IDLE */
    LaneWords interval, low;             /* `low` has the code register's last 16 bits */
    LaneWords high, unit; /* `high` has the others, which are worth less than `unit`, and a carry */

    /* Of one chunk. */
    LaneBytes decisions[DECISION_CHUNK];
    Leaving leaving[DECISION_CHUNK];
    LaneWords pieces; /* a bit for each step in which one left; the first step's is the top bit */
} Lanes;

/* Codes the chunk's decisions. A piece leaves as soon as `high` would need 16 bits or more. */
typedef void LaneSteps(Lanes *lanes);

void mq_lanes_code(const MqSupply *supply, LaneSteps *steps);

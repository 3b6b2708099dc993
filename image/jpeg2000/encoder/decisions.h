/* Context modelling: from a quantised code block to the list of decisions for the MQ coder. */
#pragma once

#include "core/base/buffer.h"
#include "image/jpeg2000/contexts.h"

enum {
    MOST_PLANES = 15,
    QUANTISED_NEGATIVE = 1 << MOST_PLANES,
    STRIPE_COUNT = BLOCK_SIZE / STRIPE,
};

typedef struct {
    /* Magnitudes, with QUANTISED_NEGATIVE for the sign. A small block is filled up with zeros. */
    _Alignas(64) uint16_t values[BLOCK_SIZE][BLOCK_SIZE];
    Orientation orientation;
    int size;   /* a power of two, from 2 to BLOCK_SIZE */
    int planes; /* the bits of the largest magnitude; at least 1 */
} Quantised;

/* Each plane's decisions are filled up to whole chunks with one that codes nothing. */
enum { DECISION_CHUNK = 16, DECISION_IDLE = MQ_DECISION(CONTEXT_COUNT, 0) };

/* Start from {0}. A list may be filled again and again. */
typedef struct {
    Buffer list;              /* of MQ_DECISION bytes */
    size_t ends[MOST_PLANES]; /* of each plane in the list, from the top plane down */
    int plane_count;
} Decisions;

/* All give the same list. EncoderKernels chooses. */
void decisions_list_plain(Decisions *decisions, const Quantised *quantised);
void decisions_list_avx2(Decisions *decisions, const Quantised *quantised);
void decisions_list_avx512(Decisions *decisions, const Quantised *quantised);

/* For those. Each returns where the next decision goes, with room for all that the block has. */
uint8_t *decisions_start(Decisions *decisions, const Quantised *quantised);
uint8_t *decisions_end_plane(Decisions *decisions, uint8_t *end);

/* So many bytes after its last decision may be overwritten. */
enum { DECISION_SLACK = 256 };

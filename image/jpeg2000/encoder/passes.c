/*
 * The three passes of T.800, annex D, one coefficient at a time. This is the definition of a
 * block's decisions. A block is 64 columns wide, so one word for each stripe says which columns
 * have any work, and the passes go straight to those.
 */
#include <pthread.h>
#include <string.h>

#include "image/jpeg2000/encoder/decisions.h"

enum { PITCH = BLOCK_SIZE + 2 }; /* of the cells, which have a border */

/*
 * A cell: which neighbours are significant, which of the nearest are negative, and its own state.
 */
enum {
    NORTH_WEST = 1 << 0,
    NORTH_EAST = 1 << 1,
    SOUTH_WEST = 1 << 2,
    SOUTH_EAST = 1 << 3,
    NORTH = 1 << 4,
    SOUTH = 1 << 5,
    WEST = 1 << 6,
    EAST = 1 << 7,
    NEIGHBOURS = 0xff,
    NEGATIVE_SHIFT = 4, /* from NORTH to "north is negative", and so on */
    SIGNIFICANT = 1 << 12,
    VISITED = 1 << 13, /* coded already in this plane */
};

static int sign_towards(unsigned cell, unsigned neighbour)
{
    return !(cell & neighbour) ? 0 : cell & neighbour << NEGATIVE_SHIFT ? -1 : 1;
}

/* From the neighbours of a coefficient to a decision, with a bit of 0. */
static struct {
    uint8_t zero[BAND_HH + 1][256];
    uint8_t sign[256];
} tables;

static void fill_tables(void)
{
    for (unsigned bits = 0; bits < 256; bits++) {
        for (Orientation orientation = BAND_LL; orientation <= BAND_HH; orientation++)
            tables.zero[orientation][bits] = MQ_DECISION(
                CONTEXT_ZERO + context_of_zero(orientation,
                                               __builtin_popcount(bits & (WEST | EAST)),
                                               __builtin_popcount(bits & (NORTH | SOUTH)),
                                               __builtin_popcount(bits & (NORTH - 1))),
                0);

        unsigned cell = bits * NORTH;
        int across = sign_towards(cell, WEST) + sign_towards(cell, EAST);
        int down = sign_towards(cell, NORTH) + sign_towards(cell, SOUTH);
        tables.sign[bits] = context_of_sign(across, down);
    }
}

typedef struct {
    int size, rows; /* rows in a stripe: fewer than four only in a block of two by two */
    const uint8_t *zero;
    const uint16_t (*values)[BLOCK_SIZE];
    uint16_t cells[PITCH * PITCH];
    /* By stripe, a bit for each column. */
    uint64_t near[STRIPE_COUNT + 2]; /* has or touches a significant coefficient; from stripe -1 */
    uint64_t significant[STRIPE_COUNT];
    uint64_t starting[MOST_PLANES][STRIPE_COUNT]; /* its largest magnitude starts in that plane */
} Block;

static inline uint16_t *cell_at(Block *block, int x, int y)
{
    return &block->cells[(y + 1) * PITCH + x + 1];
}

static inline uint64_t from_column(uint64_t columns, int x)
{
    return x < BLOCK_SIZE ? columns >> x << x : 0;
}

static inline int first_column(uint64_t columns, int otherwise)
{
    return columns ? MIN(__builtin_ctzll(columns), otherwise) : otherwise;
}

/* Codes the sign, and tells the neighbours. */
static inline uint8_t *become_significant(Block *block, int x, int y, uint8_t *out)
{
    uint16_t *cell = cell_at(block, x, y);
    unsigned negative = block->values[y][x] / QUANTISED_NEGATIVE;
    *out++ = (uint8_t)(tables.sign[*cell / NORTH & 0xff] ^ negative);

    unsigned with_sign = 1 | negative << NEGATIVE_SHIFT;
    cell[-PITCH - 1] |= SOUTH_EAST;
    cell[-PITCH] |= (uint16_t)(SOUTH * with_sign);
    cell[-PITCH + 1] |= SOUTH_WEST;
    cell[-1] |= (uint16_t)(EAST * with_sign);
    cell[0] |= SIGNIFICANT;
    cell[1] |= (uint16_t)(WEST * with_sign);
    cell[PITCH - 1] |= NORTH_EAST;
    cell[PITCH] |= (uint16_t)(NORTH * with_sign);
    cell[PITCH + 1] |= NORTH_WEST;

    uint64_t column = (uint64_t)1 << x;
    uint64_t around = column >> 1 | column | column << 1;
    block->significant[y / STRIPE] |= column;
    block->near[(y + STRIPE - 1) / STRIPE] |= around;
    block->near[(y + STRIPE + 1) / STRIPE] |= around;
    return out;
}

/* In the passes a decision is always written, and `out` moves on only if it is due. */
static uint8_t *propagate(Block *block, int stripe, int plane, uint8_t *out)
{
    const uint64_t *near = &block->near[stripe + 1];
    for (int x = 0; (x = first_column(from_column(*near, x), block->size)) < block->size; x++) {
        for (int y = stripe * STRIPE, end = y + block->rows; y < end; y++) {
            uint16_t *cell = cell_at(block, x, y);
            unsigned state = *cell;
            unsigned due = (state & (SIGNIFICANT | NEIGHBOURS)) - 1 < NEIGHBOURS;
            unsigned bit = block->values[y][x] >> plane & 1;
            *cell = (uint16_t)(state | due * VISITED);
            *out = (uint8_t)(block->zero[state & NEIGHBOURS] | bit);
            out += due;
            if (due & bit)
                out = become_significant(block, x, y, out);
        }
    }
    return out;
}

static uint8_t *refine(Block *block, int stripe, int plane, uint8_t *out)
{
    for (uint64_t columns = block->significant[stripe]; columns; columns &= columns - 1) {
        int x = __builtin_ctzll(columns);
        for (int y = stripe * STRIPE, end = y + block->rows; y < end; y++) {
            unsigned state = *cell_at(block, x, y);
            unsigned magnitude = (block->values[y][x] & (QUANTISED_NEGATIVE - 1U)) >> plane;
            unsigned refined_before = magnitude > 3;
            unsigned context =
                CONTEXT_REFINE + refined_before + (refined_before | ((state & NEIGHBOURS) != 0));
            *out = MQ_DECISION(context, magnitude & 1);
            out += magnitude > 1;
        }
    }
    return out;
}

/* For a column with no significant neighbour: says where its first 1 is, and returns that row. */
static inline int end_run(Block *block, int x, int y, int plane, uint8_t **out)
{
    int row = 0;
    while (!(block->values[y + row][x] >> plane & 1))
        row++;
    (*out)[0] = MQ_DECISION(CONTEXT_RUN, 1);
    (*out)[1] = MQ_DECISION(CONTEXT_UNIFORM, row >> 1);
    (*out)[2] = MQ_DECISION(CONTEXT_UNIFORM, row & 1);
    *out = become_significant(block, x, y + row, *out + 3);
    return y + row;
}

static uint8_t *clean_up(Block *block, int stripe, int plane, uint8_t *out)
{
    uint64_t no_runs = block->rows < STRIPE ? UINT64_MAX : 0;
    for (int x = 0; x < block->size; x++) {
        uint64_t near = block->near[stripe + 1] | no_runs;
        int busy = first_column(from_column(near | block->starting[plane][stripe], x), block->size);
        for (; x < busy; x++)
            *out++ = MQ_DECISION(CONTEXT_RUN, 0);
        if (x == block->size)
            break;

        int y = stripe * STRIPE;
        int end = y + block->rows;
        if (!(near >> x & 1))
            y = end_run(block, x, y, plane, &out) + 1;
        for (; y < end; y++) {
            uint16_t *cell = cell_at(block, x, y);
            unsigned state = *cell;
            unsigned due = !(state & (SIGNIFICANT | VISITED));
            unsigned bit = block->values[y][x] >> plane & 1;
            *cell = (uint16_t)(state & ~(unsigned)VISITED);
            *out = (uint8_t)(block->zero[state & NEIGHBOURS] | bit);
            out += due;
            if (due & bit)
                out = become_significant(block, x, y, out);
        }
    }
    return out;
}

static void find_starting_planes(Block *block)
{
    for (int stripe = 0; stripe < block->size / STRIPE; stripe++) {
        const uint16_t(*rows)[BLOCK_SIZE] = &block->values[stripe * STRIPE];
        for (int x = 0; x < block->size; x++) {
            unsigned column =
                (rows[0][x] | rows[1][x] | rows[2][x] | rows[3][x]) & (QUANTISED_NEGATIVE - 1U);
            if (column)
                block->starting[bit_length(column) - 1][stripe] |= (uint64_t)1 << x;
        }
    }
}

/* Nothing is significant before the top plane, so its first two passes come out empty. */
void decisions_list_plain(Decisions *decisions, const Quantised *quantised)
{
    static uint8_t *(*const passes[])(Block *, int, int, uint8_t *) = {propagate, refine, clean_up};
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_tables);

    Block block = {.size = quantised->size,
                   .rows = MIN(quantised->size, STRIPE),
                   .zero = tables.zero[quantised->orientation],
                   .values = quantised->values};
    find_starting_planes(&block);
    uint8_t *out = decisions_start(decisions, quantised);
    for (int plane = quantised->planes - 1; plane >= 0; plane--) {
        for (size_t pass = 0; pass < COUNT_OF(passes); pass++)
            for (int stripe = 0; stripe * STRIPE < block.size; stripe++)
                out = passes[pass](&block, stripe, plane, out);
        out = decisions_end_plane(decisions, out);
    }
}

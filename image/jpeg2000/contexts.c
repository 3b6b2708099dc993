#include "image/jpeg2000/contexts.h"

#include <stdlib.h>

#include "core/base/macros.h"

/* `along` counts the two neighbours in the direction in which the band is smooth. */
int context_of_zero(Orientation orientation, int across, int down, int diagonal)
{
    if (orientation == BAND_HH)
        return diagonal >= 3 ? 8 : 3 * diagonal + MIN(across + down, diagonal == 2 ? 1 : 2);
    int along = orientation == BAND_HL ? down : across;
    int other = across + down - along;
    if (along == 2)
        return 8;
    if (along == 1)
        return other ? 7 : 5 + (diagonal > 0);
    return other ? 2 + other : MIN(diagonal, 2);
}

/* The tables are symmetrical: a flip of all signs flips the prediction. */
uint8_t context_of_sign(int across, int down)
{
    int pattern = 3 * CLAMP(across, -1, 1) + CLAMP(down, -1, 1);
    return MQ_DECISION(CONTEXT_SIGN + abs(pattern), pattern < 0);
}

/* clang-format off */
const MqRow mq_rows[MQ_ROW_COUNT] = {
    {0x5601,  1,  1, 1}, {0x3401,  2,  6, 0}, {0x1801,  3,  9, 0}, {0x0ac1,  4, 12, 0},
    {0x0521,  5, 29, 0}, {0x0221, 38, 33, 0}, {0x5601,  7,  6, 1}, {0x5401,  8, 14, 0},
    {0x4801,  9, 14, 0}, {0x3801, 10, 14, 0}, {0x3001, 11, 17, 0}, {0x2401, 12, 18, 0},
    {0x1c01, 13, 20, 0}, {0x1601, 29, 21, 0}, {0x5601, 15, 14, 1}, {0x5401, 16, 14, 0},
    {0x5101, 17, 15, 0}, {0x4801, 18, 16, 0}, {0x3801, 19, 17, 0}, {0x3401, 20, 18, 0},
    {0x3001, 21, 19, 0}, {0x2801, 22, 19, 0}, {0x2401, 23, 20, 0}, {0x2201, 24, 21, 0},
    {0x1c01, 25, 22, 0}, {0x1801, 26, 23, 0}, {0x1601, 27, 24, 0}, {0x1401, 28, 25, 0},
    {0x1201, 29, 26, 0}, {0x1101, 30, 27, 0}, {0x0ac1, 31, 28, 0}, {0x09c1, 32, 29, 0},
    {0x08a1, 33, 30, 0}, {0x0521, 34, 31, 0}, {0x0441, 35, 32, 0}, {0x02a1, 36, 33, 0},
    {0x0221, 37, 34, 0}, {0x0141, 38, 35, 0}, {0x0111, 39, 36, 0}, {0x0085, 40, 37, 0},
    {0x0049, 41, 38, 0}, {0x0025, 42, 39, 0}, {0x0015, 43, 40, 0}, {0x0009, 44, 41, 0},
    {0x0005, 45, 42, 0}, {0x0001, 45, 43, 0}, {0x5601, 46, 46, 0},
};
/* clang-format on */

const uint8_t mq_first_rows[CONTEXT_COUNT] = {
    [CONTEXT_ZERO] = 4, [CONTEXT_RUN] = 3, [CONTEXT_UNIFORM] = 46};

static MqContext state_of(unsigned row, unsigned more_probable)
{
    return (MqContext)mq_rows[row].chance << MQ_CHANCE_SHIFT | (2 * row + more_probable);
}

void context_tables(MqTables *tables)
{
    for (unsigned state = 0; state < MQ_STATE_COUNT; state++) {
        const MqRow *row = &mq_rows[state / 2];
        tables->next[0][state] = state_of(row->after_more, state % 2);
        tables->next[1][state] = state_of(row->after_less, state % 2 ^ row->swaps);
    }
    for (int i = 0; i < CONTEXT_COUNT; i++)
        tables->first[i] = state_of(mq_first_rows[i], 0);
}

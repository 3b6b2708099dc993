#include "bake/encode/mq.h"

#include "core/base/memory.h"

typedef struct {
    uint16_t chance; /* Qe, of the less probable symbol */
    uint8_t next[2]; /* after the more probable symbol, and after the less */
} State;

/* Table C.2, doubled: a state's number is twice its row, plus its more probable symbol. */
#define ROW(chance, after_more, after_less, swaps)               \
    {chance, {2 * (after_more), 2 * (after_less) + (swaps)}},    \
    {                                                            \
        chance,                                                  \
        {                                                        \
            2 * (after_more) + 1, 2 * (after_less) + 1 - (swaps) \
        }                                                        \
    }

/* clang-format off */
static const State states[] = {
    ROW(0x5601,  1,  1, 1), ROW(0x3401,  2,  6, 0), ROW(0x1801,  3,  9, 0), ROW(0x0ac1,  4, 12, 0),
    ROW(0x0521,  5, 29, 0), ROW(0x0221, 38, 33, 0), ROW(0x5601,  7,  6, 1), ROW(0x5401,  8, 14, 0),
    ROW(0x4801,  9, 14, 0), ROW(0x3801, 10, 14, 0), ROW(0x3001, 11, 17, 0), ROW(0x2401, 12, 18, 0),
    ROW(0x1c01, 13, 20, 0), ROW(0x1601, 29, 21, 0), ROW(0x5601, 15, 14, 1), ROW(0x5401, 16, 14, 0),
    ROW(0x5101, 17, 15, 0), ROW(0x4801, 18, 16, 0), ROW(0x3801, 19, 17, 0), ROW(0x3401, 20, 18, 0),
    ROW(0x3001, 21, 19, 0), ROW(0x2801, 22, 19, 0), ROW(0x2401, 23, 20, 0), ROW(0x2201, 24, 21, 0),
    ROW(0x1c01, 25, 22, 0), ROW(0x1801, 26, 23, 0), ROW(0x1601, 27, 24, 0), ROW(0x1401, 28, 25, 0),
    ROW(0x1201, 29, 26, 0), ROW(0x1101, 30, 27, 0), ROW(0x0ac1, 31, 28, 0), ROW(0x09c1, 32, 29, 0),
    ROW(0x08a1, 33, 30, 0), ROW(0x0521, 34, 31, 0), ROW(0x0441, 35, 32, 0), ROW(0x02a1, 36, 33, 0),
    ROW(0x0221, 37, 34, 0), ROW(0x0141, 38, 35, 0), ROW(0x0111, 39, 36, 0), ROW(0x0085, 40, 37, 0),
    ROW(0x0049, 41, 38, 0), ROW(0x0025, 42, 39, 0), ROW(0x0015, 43, 40, 0), ROW(0x0009, 44, 41, 0),
    ROW(0x0005, 45, 42, 0), ROW(0x0001, 45, 43, 0), ROW(0x5601, 46, 46, 0),
};
/* clang-format on */

enum { HALF = 0x8000, CARRY_BIT = 27, CARRY = 1 << CARRY_BIT, MOST_BYTES_PER_DECISION = 3 };

typedef struct {
    uint32_t interval, code;
    unsigned room; /* shifts until the next byte is due */
    uint8_t *last; /* the byte that a carry would go into */
} Coder;

/* After 0xff only seven bits are written, so that a carry never passes it. */
static inline void write_byte(Coder *coder)
{
    if (*coder->last != 0xff && coder->code >= CARRY) {
        ++*coder->last;
        coder->code -= CARRY;
    }
    coder->room = *coder->last == 0xff ? 7 : 8;
    unsigned kept = CARRY_BIT - coder->room;
    *++coder->last = (uint8_t)(coder->code >> kept);
    coder->code &= (1U << kept) - 1;
}

/* Without branches on the symbol, which by its nature cannot be predicted. */
static inline void code_one(Coder *coder, unsigned *context, unsigned bit)
{
    unsigned number = *context;
    unsigned less = (bit ^ number) & 1;
    uint32_t chance = states[number].chance;
    uint32_t rest = coder->interval - chance;
    uint32_t takes_rest = -(uint32_t)((rest < chance) == less);
    coder->code += chance & takes_rest;
    coder->interval = chance ^ ((chance ^ rest) & takes_rest);

    uint32_t adapts = -(uint32_t)(coder->interval < HALF);
    *context = number ^ ((number ^ states[number].next[less]) & adapts);
    unsigned shift = (unsigned)__builtin_clz(coder->interval) - 16;
    coder->interval <<= shift;
    while (shift >= coder->room) {
        shift -= coder->room;
        coder->code <<= coder->room;
        write_byte(coder);
    }
    coder->code <<= shift;
    coder->room -= shift;
}

/* Takes as many zeros as need no renormalising in one step. Returns how many are left. */
static inline unsigned skip_zeros(Coder *coder, unsigned number, unsigned count)
{
    uint32_t chance = states[number].chance;
    unsigned easy = number & 1 ? 0 : MIN((coder->interval - HALF) / chance, count);
    coder->interval -= easy * chance;
    coder->code += easy * chance;
    return count - easy;
}

static void flush(Coder *coder)
{
    uint32_t end = coder->code + coder->interval;
    coder->code |= 0xffff;
    if (coder->code >= end)
        coder->code -= HALF;
    for (int i = 0; i < 2; i++) {
        coder->code <<= coder->room;
        write_byte(coder);
    }
}

/* The coder's interval after a part, without the bytes that can no longer change. */
typedef struct {
    size_t last;          /* the offset of the byte that a carry would go into */
    uint64_t bottom, top; /* in which that byte has FRACTION_BITS below it */
} Interval;

enum { FRACTION_BITS = 48 };

static inline Interval interval_of(Coder coder, const uint8_t *start)
{
    unsigned shift = FRACTION_BITS - (CARRY_BIT - coder.room);
    uint64_t bottom = ((uint64_t)*coder.last << FRACTION_BITS) + ((uint64_t)coder.code << shift);
    return (Interval){(size_t)(coder.last - start), bottom,
                      bottom + ((uint64_t)coder.interval << shift)};
}

/*
 * A decoder continues a cut codeword with ones, so the cut can come as soon as that number lies in
 * the interval. The bytes are start[1] to start[size], and a segment must not end with 0xff.
 */
static size_t shortest_length(Interval interval, const uint8_t *start, size_t size)
{
    uint64_t value = 0;
    int shift = FRACTION_BITS;
    for (size_t length = interval.last; length < size && shift >= 0; length++) {
        value += (uint64_t)start[length] << shift;
        uint64_t continued = value + ((uint64_t)1 << shift);
        bool inside = continued > interval.bottom && continued <= interval.top;
        if (inside && length > 0 && start[length] != 0xff)
            return length;
        shift -= start[length] == 0xff ? 7 : 8;
    }
    return size;
}

static inline void code_part(Coder *coder, unsigned *contexts, const uint8_t *next,
                             const uint8_t *end)
{
    for (; next < end; next++) {
        if (*next != MQ_ZERO_RUNS) {
            code_one(coder, &contexts[*next >> 1], *next);
            continue;
        }
        for (unsigned left = *++next;
             left > 0 && (left = skip_zeros(coder, contexts[CONTEXT_RUN], left)) > 0; left--)
            code_one(coder, &contexts[CONTEXT_RUN], 0);
    }
}

void mq_encode(Buffer *out, const MqParts *parts, size_t *lengths)
{
    int count = parts->count;
    size_t decision_count = (size_t)(parts->ends[count - 1] - parts->decisions);
    /* The coder starts on a byte before its output, which is never changed and is then dropped. */
    uint8_t *scratch = memory_raw(decision_count * MOST_BYTES_PER_DECISION + 8);
    *scratch = 0;
    Coder coder = {.interval = HALF, .room = 12, .last = scratch};
    unsigned contexts[CONTEXT_COUNT] = {
        [CONTEXT_ZERO] = 2 * 4, [CONTEXT_RUN] = 2 * 3, [CONTEXT_UNIFORM] = 2 * 46};

    Interval intervals[MQ_MOST_PARTS];
    for (int n = 0; n < count; n++) {
        code_part(&coder, contexts, n ? parts->ends[n - 1] : parts->decisions, parts->ends[n]);
        intervals[n] = interval_of(coder, scratch);
    }
    Coder ending = coder;
    flush(&ending);
    size_t size = (size_t)(ending.last - scratch) - (*ending.last == 0xff);
    for (int n = 0; n < count; n++)
        lengths[n] = shortest_length(intervals[n], scratch, size);
    buffer_add(out, scratch + 1, lengths[count - 1]);
    free(scratch);
}

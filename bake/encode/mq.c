#include "bake/encode/mq.h"

#include <string.h>

enum { HALF = 0x8000, CARRY_BIT = 27 };

/* Bytes are written late, three at a time, since the moment for one cannot be predicted. */
enum { BYTES_AT_ONCE = 3, MOST_OVERDUE = 20 };

typedef struct {
    uint64_t code;
    uint32_t interval;
    int room;      /* shifts until the next byte is due; negative if it is overdue */
    uint8_t *last; /* the byte that a carry would go into */
} Coder;

/* For a byte that is due. After 0xff only seven bits are written, so a carry never passes it. */
static inline void write_byte(Coder *coder)
{
    int carry_bit = CARRY_BIT - coder->room;
    uint64_t carry = *coder->last != 0xff ? coder->code >> carry_bit : 0;
    *coder->last += (uint8_t)carry;
    coder->code -= carry << carry_bit;
    int bits = *coder->last == 0xff ? 7 : 8;
    *++coder->last = (uint8_t)(coder->code >> (carry_bit - bits));
    coder->code &= ((uint64_t)1 << (carry_bit - bits)) - 1;
    coder->room += bits;
}

/* Without branches on the symbol, which by its nature cannot be predicted. */
static inline void code_one(Coder *coder, const MqTables *tables, MqContext *context, unsigned bit)
{
    MqContext state = *context;
    unsigned less = (bit ^ (unsigned)state) & 1;
    MqContext adapted = tables->next[(uint8_t)state][less];
    uint32_t chance = (uint32_t)(state >> MQ_CHANCE_SHIFT);
    uint32_t rest = coder->interval - chance;
    uint32_t takes_chance = -(uint32_t)(rest < chance) ^ -less;
    uint32_t interval = rest ^ ((chance ^ rest) & takes_chance);
    *context = interval < HALF ? adapted : state;

    int shift = __builtin_clz(interval) - 16;
    coder->interval = interval << shift;
    coder->code = (coder->code + (chance & ~takes_chance)) << shift;
    coder->room -= shift;
    if (__builtin_expect(coder->room <= -MOST_OVERDUE, 0))
        for (int i = 0; i < BYTES_AT_ONCE; i++)
            write_byte(coder);
}

/* Takes as many zeros as need no renormalising in one step. Returns how many are left. */
static inline unsigned skip_zeros(Coder *coder, MqContext state, unsigned count)
{
    uint32_t chance = (uint32_t)(state >> MQ_CHANCE_SHIFT);
    uint32_t spare = state & 1 ? 0 : coder->interval - HALF;
    unsigned easy = count * chance <= spare ? count : spare / chance;
    coder->interval -= easy * chance;
    coder->code += easy * chance;
    return count - easy;
}

static void flush(Coder *coder)
{
    uint64_t end = coder->code + coder->interval;
    coder->code |= 0xffff;
    if (coder->code >= end)
        coder->code -= HALF;
    for (int i = 0; i < 2; i++) {
        coder->code <<= coder->room;
        coder->room = 0;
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
    int shift = FRACTION_BITS - (CARRY_BIT - coder.room);
    uint64_t bottom = ((uint64_t)*coder.last << FRACTION_BITS) + (coder.code << shift);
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

static inline void code_part(Coder *coder, const MqTables *tables, MqContext *contexts,
                             const uint8_t *next, const uint8_t *end)
{
    for (; next < end; next++) {
        if (*next != MQ_ZERO_RUNS) {
            code_one(coder, tables, &contexts[*next >> 1], *next);
            continue;
        }
        for (unsigned left = *++next;
             left > 0 && (left = skip_zeros(coder, contexts[CONTEXT_RUN], left)) > 0; left--)
            code_one(coder, tables, &contexts[CONTEXT_RUN], 0);
    }
    while (coder->room <= 0)
        write_byte(coder);
}

void mq_encode(Buffer *out, const MqTables *tables, const MqParts *parts, uint8_t *scratch,
               size_t *lengths)
{
    int count = parts->count;
    /* The coder starts on a byte before its output, which is never changed and is then dropped. */
    *scratch = 0;
    Coder coder = {.interval = HALF, .room = 12, .last = scratch};
    MqContext contexts[CONTEXT_COUNT];
    memcpy(contexts, tables->first, sizeof contexts);

    Interval intervals[MQ_MOST_PARTS];
    for (int n = 0; n < count; n++) {
        const uint8_t *start = n ? parts->ends[n - 1] : parts->decisions;
        code_part(&coder, tables, contexts, start, parts->ends[n]);
        intervals[n] = interval_of(coder, scratch);
    }
    Coder ending = coder;
    flush(&ending);
    size_t size = (size_t)(ending.last - scratch) - (*ending.last == 0xff);
    for (int n = 0; n < count; n++)
        lengths[n] = shortest_length(intervals[n], scratch, size);
    buffer_add(out, scratch + 1, lengths[count - 1]);
}

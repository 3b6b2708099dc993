#include "bake/encode/mq.h"

#include "core/base/memory.h"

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
    uint32_t chance = mq_states[number].chance;
    uint32_t rest = coder->interval - chance;
    uint32_t takes_rest = -(uint32_t)((rest < chance) == less);
    coder->code += chance & takes_rest;
    coder->interval = chance ^ ((chance ^ rest) & takes_rest);

    uint32_t adapts = -(uint32_t)(coder->interval < HALF);
    *context = number ^ ((number ^ mq_states[number].next[less]) & adapts);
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
    uint32_t chance = mq_states[number].chance;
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
    unsigned contexts[CONTEXT_COUNT];
    for (int i = 0; i < CONTEXT_COUNT; i++)
        contexts[i] = mq_first_states[i];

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

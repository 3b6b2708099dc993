/*
 * The MQ arithmetic decoder of T.800, annex C. It is inline, so that a coding pass can keep it in
 * registers. The standard's 16-bit registers are the top of 64, with many code bits read ahead.
 */
#pragma once

#include "core/base/bytes.h"
#include "image/jpeg2000/contexts.h"

#define MQ_INLINE static inline __attribute__((always_inline))

enum { MQ_SPARE_BITS = MQ_CHANCE_SHIFT };

typedef struct {
    Bytes rest;
    uint8_t last; /* the byte before those */
} MqSource;

typedef struct {
    uint64_t interval, code;
    int spare; /* how many bits below the top 16 have been read into `code` */
} MqDecoder;

typedef struct {
    uint64_t code;
    int spare;
} MqRefill;

MqDecoder mq_start(MqSource *source, Bytes codeword);
MqRefill mq_refill(MqSource *source, uint64_t code, int spare);

MQ_INLINE uint64_t mq_chance(MqContext context)
{
    return context >> MQ_SPARE_BITS << MQ_SPARE_BITS;
}

/* Ends a decision, from the part of the interval that it has chosen. */
MQ_INLINE void mq_renormalise(MqDecoder *mq, MqSource *source, uint64_t interval, uint64_t code)
{
    int shift = __builtin_clzll(interval);
    mq->interval = interval << shift;
    mq->code = code << shift;
    mq->spare -= shift;
    if (__builtin_expect(mq->spare < 0, 0)) {
        MqRefill refill = mq_refill(source, mq->code, mq->spare);
        mq->code = refill.code;
        mq->spare = refill.spare;
    }
}

/* Takes `count` zeros in one step, if they are next and need no renormalising. */
MQ_INLINE bool mq_skip_zeros(MqDecoder *mq, MqContext context, unsigned count)
{
    uint64_t total = (context >> MQ_SPARE_BITS) * count;
    uint64_t room = (mq->interval << 1) >> (MQ_SPARE_BITS + 1);
    if (context & 1 || total > room || total > mq->code >> MQ_SPARE_BITS)
        return false;
    mq->interval -= total << MQ_SPARE_BITS;
    mq->code -= total << MQ_SPARE_BITS;
    return true;
}

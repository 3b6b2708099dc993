/* The coding passes, with single instructions for their shifts and bit counts. */
#include "image/jpeg2000/decoder/block_decoder.h"
#include "image/jpeg2000/decoder/block_passes.h"

/* Compilers turn these choices into branches, and masks in their place cost 7% of all decoding. */
MQ_INLINE unsigned mq_decode(MqDecoder *mq, MqSource *source, const MqTables *tables,
                             MqContext *context)
{
    MqContext state = *context;
    uint64_t chance = mq_chance(state);
    uint64_t interval = mq->interval - chance;
    uint64_t less = -(uint64_t)(interval < chance);
    uint64_t code = mq->code;
    uint64_t above = code;
    uint64_t in_lower;
    __asm__("sub %[chance], %[above]\n"
            "cmovb %[chance], %[interval]\n"
            "cmovae %[above], %[code]\n"
            "sbb %[in_lower], %[in_lower]"
            : [above] "+&r"(above), [interval] "+&r"(interval), [code] "+&r"(code),
              [in_lower] "=r"(in_lower)
            : [chance] "r"(chance)
            : "cc");

    MqContext adapted = tables->next[0][(uint8_t)state];
    __asm__("test %[interval], %[interval]\n"
            "cmovs %[state], %[adapted]\n"
            "cmp %[in_lower], %[less]\n"
            "cmovne %[after_less], %[adapted]"
            : [adapted] "+&r"(adapted)
            : [interval] "r"(interval), [state] "r"(state), [in_lower] "r"(in_lower),
              [less] "r"(less), [after_less] "m"(tables->next[1][(uint8_t)state])
            : "cc");
    *context = adapted;
    mq_renormalise(mq, source, interval, code);
    return (in_lower ^ state ^ less) & 1;
}

void block_decoder_bmi2(const BlockJob *job, Sample *samples)
{
    decode_block(job, samples);
}

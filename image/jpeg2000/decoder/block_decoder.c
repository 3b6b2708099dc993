#include "image/jpeg2000/decoder/block_decoder.h"

#include <pthread.h>

#include "image/jpeg2000/decoder/block_passes.h"

static int sum_of_signs(uint64_t significant, uint64_t negative)
{
    return __builtin_popcountll(significant) - 2 * __builtin_popcountll(significant & negative);
}

static DecodingTables the_tables;

static void fill_tables(void)
{
    DecodingTables *tables = &the_tables;
    const uint64_t nearest = ACROSS | DOWN;
    context_tables(&tables->mq);
    /* Each loop goes through all subsets of its bits. */
    uint64_t set = 0;
    do {
        for (Orientation orientation = BAND_LL; orientation <= BAND_HH; orientation++)
            tables->zero[orientation * ORIENTATION_PITCH + set] = (uint8_t)context_of_zero(
                orientation, __builtin_popcountll(set & ACROSS), __builtin_popcountll(set & DOWN),
                __builtin_popcountll(set & DIAGONAL));
        set = (set - NEIGHBOURHOOD) & NEIGHBOURHOOD;
    } while (set);
    do {
        uint64_t negative = set >> 1;
        unsigned positive = context_of_sign(sum_of_signs(set & ACROSS, negative),
                                            sum_of_signs(set & DOWN, negative));
        uint8_t *coding = &tables->sign[nearest_signs(set, negative)];
        coding[SIGN_CONTEXT] = (uint8_t)(positive >> 1);
        coding[SIGN_FLIP] = positive & 1;
        set = (set - 3 * nearest) & 3 * nearest;
    } while (set);
}

const DecodingTables *block_decoder_tables(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_tables);
    return &the_tables;
}

/* Without branches on the symbol, which by its nature cannot be predicted. */
MQ_INLINE unsigned mq_decode(MqDecoder *mq, MqSource *source, const MqTables *tables,
                             MqContext *context)
{
    MqContext state = *context;
    uint64_t chance = mq_chance(state);
    uint64_t rest = mq->interval - chance;
    uint64_t in_lower = -(uint64_t)(mq->code < chance);
    uint64_t interval = rest ^ ((rest ^ chance) & in_lower);
    unsigned less = (in_lower & 1) ^ (rest < chance);
    MqContext adapted = tables->next[less][(uint8_t)state];
    uint64_t stays = -(interval >> 63);
    *context = adapted ^ ((adapted ^ state) & stays);
    mq_renormalise(mq, source, interval, mq->code - (chance & ~in_lower));
    return less ^ (state & 1);
}

void block_decoder_plain(const BlockJob *job, Sample *samples)
{
    decode_block(job, samples);
}

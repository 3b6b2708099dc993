#include "image/jpeg2000/encoder/mq.h"

#include <string.h>

enum { PIECE_BITS = 16, QUICK_ZEROS = 8 };

typedef struct {
    const MqTables *tables;
    MqContext contexts[CONTEXT_COUNT + 1]; /* that of DECISION_IDLE has a chance of 0 */
    uint32_t interval;
    uint64_t code;
    uint32_t shifted; /* so many bits of the code lie above the interval's 16 */
} Coder;

static inline void hand_over(Coder *coder, Codeword *codeword)
{
    codeword_add(codeword, (CodewordPiece){(uint32_t)(coder->code >> 16), coder->shifted});
    coder->code &= 0xffff;
    coder->shifted = 0;
}

/* Without branches on the symbol, which by its nature cannot be predicted. */
static inline void code_one(Coder *coder, uint8_t decision)
{
    MqContext *context = &coder->contexts[decision >> 1];
    MqContext state = *context;
    unsigned less = (decision ^ (unsigned)state) & 1;
    MqContext adapted = coder->tables->next[less][(uint8_t)state];
    uint32_t chance = (uint32_t)(state >> MQ_CHANCE_SHIFT);
    uint32_t rest = coder->interval - chance;
    uint32_t takes_chance = -(uint32_t)(rest < chance) ^ -less;
    uint32_t interval = rest ^ ((chance ^ rest) & takes_chance);
    *context = interval < MQ_HALF ? adapted : state;

    uint32_t shift = (uint32_t)__builtin_clz(interval) - 16;
    coder->interval = interval << shift;
    coder->code = (coder->code + (chance & ~takes_chance)) << shift;
    coder->shifted += shift;
}

/* Most decisions say that a run goes on. Several are one step, if that needs no renormalising. */
static inline bool skip_zeros(Coder *coder, const uint8_t *next)
{
    uint64_t decisions;
    memcpy(&decisions, next, QUICK_ZEROS);
    if (decisions != UINT64_MAX / 0xff * MQ_DECISION(CONTEXT_RUN, 0))
        return false;
    MqContext state = coder->contexts[CONTEXT_RUN];
    uint32_t chances = QUICK_ZEROS * (uint32_t)(state >> MQ_CHANCE_SHIFT);
    if (state & 1 || coder->interval < MQ_HALF + chances)
        return false;
    coder->interval -= chances;
    coder->code += chances;
    return true;
}

static void code_block(const MqTables *tables, const Decisions *decisions, Codeword *codeword)
{
    Coder coder = {.tables = tables, .interval = MQ_HALF};
    memcpy(coder.contexts, tables->first, sizeof tables->first);
    size_t at = 0;
    for (int plane = 0; plane < decisions->plane_count; plane++) {
        for (; at < decisions->ends[plane]; at += QUICK_ZEROS) {
            const uint8_t *next = decisions->list.data + at;
            if (skip_zeros(&coder, next))
                continue;
            for (int i = 0; i < QUICK_ZEROS; i++) {
                code_one(&coder, next[i]);
                if (coder.shifted >= PIECE_BITS)
                    hand_over(&coder, codeword);
            }
        }
        hand_over(&coder, codeword);
        codeword_end_plane(codeword, (Interval){(uint16_t)coder.code, (uint16_t)coder.interval});
    }
}

void mq_code_plain(const MqSupply *supply)
{
    MqTables tables;
    context_tables(&tables);
    Decisions decisions = {0};
    Codeword codeword = {0};
    for (CodeBlock *block; (block = supply->next(supply->context, &decisions));) {
        code_block(&tables, &decisions, &codeword);
        codeword_settle(&codeword, supply->arena, block);
    }
    buffer_free(&codeword.pieces);
    buffer_free(&decisions.list);
}

/*
 * A token says in one byte what a pass codes about one coefficient: up to four decisions. Tokens
 * are put together from planes of bits, and sorted into passes, before they are spelled out.
 */
#pragma once

#include "image/jpeg2000/encoder/decisions.h"
#include "image/jpeg2000/encoder/x86/vector.h"

/* The low half of a token: a zero context from 0 to 8, a refinement context, or a run. */
enum {
    TOKEN_REFINE = 9,
    TOKEN_RUN = 12, /* plus the row in which it ends, if it does */
};

/*
 * The high half is 0 if the coefficient's bit is. Its planes say more about a coefficient that
 * becomes significant, by the sums of the signs across and down: table D.3.
 */
enum {
    TOKEN_VALUE = 4,  /* the refining bit, or the sign's decision */
    TOKEN_ACROSS = 5, /* the signs across do not cancel out */
    TOKEN_DOWN = 6,
    TOKEN_AGREEING = 7, /* it is not so that across and down are opposed */
    TOKEN_PLANES,
};

enum { STRIPE_AREA = STRIPE * BLOCK_SIZE };

typedef struct {
    uint8_t *end;
    _Alignas(Vector) uint8_t tokens[BLOCK_SIZE * BLOCK_SIZE + sizeof(Vector)];
} TokenList;

VECTOR_INLINE void tokens_append(TokenList *list, const uint8_t tokens[STRIPE_AREA], Bits chosen)
{
    uint8_t *end = list->end;
    UNROLLED
    for (size_t i = 0; i < STRIPE_AREA; i += sizeof(Vector))
        end = vector_append_chosen(end, tokens + i, chosen[i / 64] >> i % 64);
    list->end = end;
}

/* For a stripe in which every column is a run of zeros. */
VECTOR_INLINE void tokens_append_runs(TokenList *list, int columns)
{
    UNROLLED
    for (size_t i = 0; i < BLOCK_SIZE; i += sizeof(Vector))
        *(Octets *)(list->end + i) = (Octets){0} + TOKEN_RUN;
    list->end += columns;
}

VECTOR_INLINE Octets tokens_look_up(const uint8_t table[16], Octets indices)
{
    return (Octets)VECTOR(shuffle_epi8)(vector_of_table(table), (Vector)indices);
}

#define ZERO(context) MQ_DECISION(context, 0)
#define BOTH(context) MQ_DECISION(context, 0), MQ_DECISION(context, 1)
enum { NO_DECISION = 0x80 };

VECTOR_INLINE Octets tokens_first_decisions(Octets tokens)
{
    /* clang-format off */
    static const uint8_t by_kind[16] = {
        ZERO(0), ZERO(1), ZERO(2), ZERO(3), ZERO(4), ZERO(5), ZERO(6), ZERO(7), ZERO(8),
        ZERO(CONTEXT_REFINE), ZERO(CONTEXT_REFINE + 1), ZERO(CONTEXT_REFINE + 2),
        ZERO(CONTEXT_RUN), ZERO(CONTEXT_RUN), ZERO(CONTEXT_RUN), ZERO(CONTEXT_RUN)};
    /* clang-format on */
    Octets bits = (Octets)VECTOR(min_epu8)((Vector)(tokens & 0xf0), VECTOR(set1_epi8)(1));
    return tokens_look_up(by_kind, tokens & 15) | bits;
}

VECTOR_INLINE Octets tokens_high_halves(Octets tokens)
{
    return (Octets)((Words)tokens >> 4) & 15;
}

/* NO_DECISION for a token without a sign. */
VECTOR_INLINE Octets tokens_sign_decisions(Octets tokens)
{
    /* clang-format off */
    static const uint8_t by_outcome[16] = {
        NO_DECISION, NO_DECISION, NO_DECISION, NO_DECISION, NO_DECISION, NO_DECISION,
        BOTH(CONTEXT_SIGN + 2), /* across and down are opposed */
        BOTH(CONTEXT_SIGN),     /* neither tells */
        BOTH(CONTEXT_SIGN + 3), /* across tells */
        BOTH(CONTEXT_SIGN + 1), /* down tells */
        BOTH(CONTEXT_SIGN + 4)};
    /* clang-format on */
    return tokens_look_up(by_outcome, tokens_high_halves(tokens));
}

/* Gives each token four places, and squeezes the empty ones out. */
VECTOR_INLINE uint8_t *tokens_spell_out_fully(Octets tokens, uint8_t *out)
{
    enum { NONE = NO_DECISION, LOW = ZERO(CONTEXT_UNIFORM), HIGH = LOW + 1 };
    static const uint8_t row_bits[2][16] = {{NONE, NONE, NONE, NONE, NONE, NONE, NONE, NONE, NONE,
                                             NONE, NONE, NONE, LOW, LOW, HIGH, HIGH},
                                            {NONE, NONE, NONE, NONE, NONE, NONE, NONE, NONE, NONE,
                                             NONE, NONE, NONE, LOW, HIGH, LOW, HIGH}};
    tokens = (Octets)vector_before_unpacking((Vector)tokens);
    Vector first = (Vector)tokens_first_decisions(tokens);
    Vector sign = (Vector)tokens_sign_decisions(tokens);
    Octets goes_on = (Octets)sign & NO_DECISION;
    Vector upper = (Vector)(tokens_look_up(row_bits[0], tokens & 15) | goes_on);
    Vector lower = (Vector)(tokens_look_up(row_bits[1], tokens & 15) | goes_on);

    Vector starts[] = {VECTOR(unpacklo_epi8)(first, upper), VECTOR(unpackhi_epi8)(first, upper)};
    Vector ends[] = {VECTOR(unpacklo_epi8)(lower, sign), VECTOR(unpackhi_epi8)(lower, sign)};
    UNROLLED
    for (int i = 0; i < 4; i++) {
        Vector places = i % 2 ? VECTOR(unpackhi_epi16)(starts[i / 2], ends[i / 2])
                              : VECTOR(unpacklo_epi16)(starts[i / 2], ends[i / 2]);
        out = vector_append_chosen(out, (const uint8_t *)&places, ~vector_top_bits(places));
    }
    return out;
}

/* Appends the list's decisions, and leaves it empty. */
static inline uint8_t *tokens_spell_out(TokenList *list, uint8_t *out)
{
    /* The last vector is filled up with tokens of one decision each, which are then taken back. */
    *(Octets *)list->end = (Octets){0};
    const uint8_t *next = list->tokens;
    for (; next < list->end; next += sizeof(Vector)) {
        Octets tokens = *(const Octets *)next;
        uint64_t without_sign = vector_top_bits((Vector)tokens_sign_decisions(tokens));
        if (without_sign == UINT64_MAX >> (64 - sizeof(Vector))) {
            *(Octets *)out = tokens_first_decisions(tokens);
            out += sizeof(Vector);
        } else {
            out = tokens_spell_out_fully(tokens, out);
        }
    }
    out -= next - list->end;
    list->end = list->tokens;
    return out;
}

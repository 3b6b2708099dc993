/*
 * One vector has a word of each lane, and another kind has two contexts' states of all lanes. So
 * everything stays in registers for a whole chunk.
 */
#include "image/jpeg2000/encoder/x86/mq_lanes.h"
#include "image/jpeg2000/encoder/x86/vector.h"

enum { PAIRS = (CONTEXT_COUNT + 1) / 2 };

#define AT(address) (*(Vector *)(address))

typedef struct {
    Vector pairs[PAIRS];
    Vector interval, low, high, unit, pieces;
    /* The last step's. Its new states are stored a step late, so that the next need not wait. */
    Vector decision_bytes, decisions, states;
} Registers;

#define FOUR(F, n) F(n), F((n) + 1), F((n) + 2), F((n) + 3)
#define SIXTEEN(F, n) FOUR(F, n), FOUR(F, (n) + 4), FOUR(F, (n) + 8), FOUR(F, (n) + 12)
#define EVERY_LANE(F) SIXTEEN(F, 0), SIXTEEN(F, 16)
#define BYTE_OF_WORD(word) (0x0101 * LANE_WORD(word))
#define WORD_OF_BYTE(byte) (2 * LANE_WORD(byte))

/* Both bytes of each word get the lane's byte: from the second half of `bytes` where `later`. */
VECTOR_INLINE Vector to_words(Vector bytes, __mmask32 later)
{
    Words places = {EVERY_LANE(BYTE_OF_WORD)};
    Vector chosen = _mm512_mask_mov_epi16((Vector)places, later, (Vector)(places + 0x0101 * LANES));
    return _mm512_permutexvar_epi8(chosen, bytes);
}

/* Both halves get each lane's byte. */
VECTOR_INLINE Vector to_bytes(Vector words)
{
    Octets places = {EVERY_LANE(WORD_OF_BYTE), EVERY_LANE(WORD_OF_BYTE)};
    return _mm512_permutexvar_epi8((Vector)places, words);
}

VECTOR_INLINE Vector choose_by_bit(Vector bytes, int bit, Vector if_set, Vector otherwise)
{
    __mmask64 is_set = _mm512_test_epi8_mask(bytes, _mm512_set1_epi8((char)(1 << bit)));
    return _mm512_mask_blend_epi8(is_set, otherwise, if_set);
}

/* The pair that has each lane's context, by a knock-out round for each bit of its number. */
VECTOR_INLINE Vector read_pair(const Vector pairs[PAIRS], Vector decisions)
{
    Vector winners[PAIRS / 2];
    UNROLLED
    for (int i = 0; i < PAIRS / 2; i++)
        winners[i] = choose_by_bit(decisions, 2, pairs[2 * i + 1], pairs[2 * i]);
    Vector of_sixteen =
        choose_by_bit(decisions, 4, choose_by_bit(decisions, 3, winners[3], winners[2]),
                      choose_by_bit(decisions, 3, winners[1], winners[0]));
    return choose_by_bit(decisions, 5, winners[4], of_sixteen);
}

VECTOR_INLINE void write_states(Registers *registers)
{
    _Static_assert(CONTEXT_UNIFORM == 2 * (PAIRS - 1), "the last pair never changes");
    Vector second = _mm512_maskz_set1_epi8(UINT64_MAX << LANES, MQ_DECISION(1, 0));
    Vector contexts = _mm512_andnot_si512(_mm512_set1_epi8(1), registers->decision_bytes) ^ second;
    Vector states = to_bytes(registers->states);
    UNROLLED
    for (int i = 0; i < PAIRS - 1; i++) {
        __mmask64 is_it = _mm512_cmpeq_epi8_mask(contexts, _mm512_set1_epi8(MQ_DECISION(2 * i, 0)));
        registers->pairs[i] = _mm512_mask_mov_epi8(registers->pairs[i], is_it, states);
    }
}

/* Returns each lane's state for its next decision, which becomes the last one. */
VECTOR_INLINE Vector turn_to(Registers *registers, const LaneBytes next)
{
    Vector bytes = _mm512_broadcast_i64x4(*(const __m256i *)next);
    Vector decisions = to_words(bytes, 0);
    __mmask32 is_odd = _mm512_test_epi16_mask(decisions, _mm512_set1_epi16(MQ_DECISION(1, 0)));
    Vector stored = to_words(read_pair(registers->pairs, bytes), is_odd);
    __mmask32 is_again =
        _mm512_testn_epi16_mask(decisions ^ registers->decisions, _mm512_set1_epi16(0xfe));
    write_states(registers);
    registers->decision_bytes = bytes;
    registers->decisions = decisions;
    return _mm512_mask_mov_epi16(stored, is_again, registers->states);
}

/* Adds to the code register, and shifts it. */
VECTOR_INLINE void advance(Registers *registers, Vector addend, Vector shift, Leaving *leaving)
{
    Vector zero = _mm512_setzero_si512();
    Vector one = _mm512_set1_epi16(1);
    Vector low = _mm512_add_epi16(registers->low, addend);
    __mmask32 carries = _mm512_cmplt_epu16_mask(low, addend);
    Vector high = _mm512_mask_add_epi16(registers->high, carries, registers->high, one);

    Vector shifted = _mm512_shldv_epi16(high, low, shift);
    Vector unit = _mm512_sllv_epi16(registers->unit, shift);
    __mmask32 is_full = _mm512_testn_epi16_mask(unit, unit);
    AT(leaving->lower) = shifted;
    AT(leaving->upper) = _mm512_shldv_epi16(zero, high, shift);
    AT(leaving->unit) = _mm512_shldv_epi16(zero, registers->unit, shift);

    Vector pieces = _mm512_slli_epi16(registers->pieces, 1);
    registers->low = _mm512_sllv_epi16(low, shift);
    registers->high = _mm512_mask_mov_epi16(shifted, is_full, zero);
    registers->unit = _mm512_mask_mov_epi16(unit, is_full, one);
    registers->pieces = _mm512_mask_add_epi16(pieces, is_full, pieces, one);
}

VECTOR_INLINE Vector look_up(const uint8_t table[TABLE_SIZE], Vector states)
{
    return _mm512_permutexvar_epi8(states, AT(table));
}

/* What a chance leaves of an interval is at least 0x8000 - 0x5601, so its top four bits tell. */
VECTOR_INLINE Vector shift_of_rest(Vector rest)
{
    static const uint8_t shifts[16] = {0, 0, 2, 2, 1, 1, 1, 1};
    return _mm512_shuffle_epi8(vector_of_table(shifts), _mm512_srli_epi16(rest, 12));
}

VECTOR_INLINE Vector choose(Vector where, Vector if_set, Vector otherwise)
{
    return (where & if_set) | (~where & otherwise);
}

VECTOR_INLINE void code_step(Registers *registers, Lanes *lanes, int step)
{
    const LaneTables *tables = &lanes->tables;
    Vector states = turn_to(registers, lanes->decisions[step]);
    Vector is_less = _mm512_srai_epi16(states ^ _mm512_slli_epi16(registers->decisions, 15), 15);
    Vector chance = _mm512_permutex2var_epi16(AT(tables->chance), states, AT(tables->chance + 32));
    Vector rest = _mm512_sub_epi16(registers->interval, chance);

    /* A rest that is below a chance is below a half too, so the difference's sign tells. */
    Vector rest_is_smaller = _mm512_srai_epi16(_mm512_sub_epi16(rest, chance) & ~rest, 15);
    Vector takes_chance = rest_is_smaller ^ is_less;
    Vector chance_shift = _mm512_srli_epi16(look_up(tables->chance_shift, states), 8);
    Vector shift = choose(takes_chance, chance_shift, shift_of_rest(rest));
    registers->interval = _mm512_sllv_epi16(choose(takes_chance, chance, rest), shift);
    advance(registers, ~takes_chance & chance, shift, &lanes->leaving[step]);

    Vector change =
        choose(is_less, look_up(tables->after_less, states), look_up(tables->after_more, states));
    Vector adapts = is_less | ~_mm512_srai_epi16(rest, 15);
    registers->states = states ^ (change & adapts);
}

static void code_steps(Lanes *lanes)
{
    Registers registers = {
        .interval = AT(lanes->interval),
        .low = AT(lanes->low),
        .high = AT(lanes->high),
        .unit = AT(lanes->unit),
        .decision_bytes = _mm512_set1_epi8(DECISION_IDLE),
        .decisions = _mm512_set1_epi8(DECISION_IDLE),
        .states = _mm512_set1_epi8(STATE_IDLE),
    };
    UNROLLED
    for (int i = 0; i < PAIRS; i++)
        registers.pairs[i] = AT(lanes->states[2 * i]);

    for (int step = 0; step < DECISION_CHUNK; step++)
        code_step(&registers, lanes, step);
    write_states(&registers);

    UNROLLED
    for (int i = 0; i < PAIRS; i++)
        AT(lanes->states[2 * i]) = registers.pairs[i];
    AT(lanes->interval) = registers.interval;
    AT(lanes->low) = registers.low;
    AT(lanes->high) = registers.high;
    AT(lanes->unit) = registers.unit;
    AT(lanes->pieces) = registers.pieces;
}

void mq_code_avx512(const MqSupply *supply)
{
    mq_lanes_code(supply, code_steps);
}

/*
 * Contexts and decisions are bytes, and one vector has all lanes. The registers are words, so they
 * take two vectors, the halves, and are shifted by multiplying.
 */
#include "image/jpeg2000/encoder/x86/mq_lanes.h"
#include "image/jpeg2000/encoder/x86/vector.h"

enum { HALVES = 2, TABLE_PART = 16 };

#define BYTES(lane_bytes) (*(Vector *)(lane_bytes))
#define HALF(lane_words, half) (((Vector *)(lane_words))[half])

/* A shuffle looks among 16 bytes, so each part of a table is XORed with the part before it. */
typedef struct {
    Vector parts[STATE_ROWS / TABLE_PART];
} Table;

typedef struct {
    Table chance_low, chance_high, chance_shift, after_more, after_less;
} Tables;

VECTOR_INLINE Table table_of(const uint8_t entries[TABLE_SIZE])
{
    Table table;
    Vector before = _mm256_setzero_si256();
    UNROLLED
    for (size_t i = 0; i < COUNT_OF(table.parts); i++) {
        Vector own = vector_of_table(entries + i * TABLE_PART);
        table.parts[i] = own ^ before;
        before = own;
    }
    return table;
}

VECTOR_INLINE Vector look_up(const Table *table, Vector rows)
{
    Vector found = _mm256_shuffle_epi8(table->parts[0], rows);
    UNROLLED
    for (size_t i = 1; i < COUNT_OF(table->parts); i++) {
        Vector in_part = _mm256_sub_epi8(rows, _mm256_set1_epi8((char)(i * TABLE_PART)));
        found ^= _mm256_shuffle_epi8(table->parts[i], in_part); /* 0 for a negative index */
    }
    return found;
}

/* By the top bit of each byte of `which`. */
VECTOR_INLINE Vector choose(Vector which, Vector if_set, Vector otherwise)
{
    return _mm256_blendv_epi8(otherwise, if_set, which);
}

VECTOR_INLINE Vector bit_to_top(Vector bytes, int bit)
{
    return _mm256_slli_epi16(bytes, 7 - bit);
}

/* Each lane's state for its context, by a knock-out round for each bit of the context's number. */
VECTOR_INLINE Vector read_states(const Lanes *lanes, Vector contexts)
{
    enum { GROUP = 4, GROUPS = (CONTEXT_COUNT + 1) / GROUP };
    Vector odd = bit_to_top(contexts, 1);
    Vector late = bit_to_top(contexts, 2);
    Vector winners[GROUPS];
    UNROLLED
    for (int i = 0; i < GROUPS; i++) {
        const Vector *states = (const Vector *)lanes->states[GROUP * i];
        winners[i] =
            choose(late, choose(odd, states[3], states[2]), choose(odd, states[1], states[0]));
    }
    Vector odd_group = bit_to_top(contexts, 3);
    Vector of_sixteen = choose(bit_to_top(contexts, 4), choose(odd_group, winners[3], winners[2]),
                               choose(odd_group, winners[1], winners[0]));
    return choose(bit_to_top(contexts, 5), winners[4], of_sixteen);
}

/* A step's new states. They are stored a step late, so that the next need not wait for them. */
typedef struct {
    Vector contexts, states;
} Adapted;

VECTOR_INLINE void write_states(Lanes *lanes, Adapted adapted)
{
    _Static_assert(CONTEXT_UNIFORM == CONTEXT_COUNT - 1, "the last never changes");
    UNROLLED
    for (int context = 0; context < CONTEXT_UNIFORM; context++) {
        Vector is_it = (Vector)((Octets)adapted.contexts == MQ_DECISION(context, 0));
        BYTES(lanes->states[context]) =
            choose(is_it, adapted.states, BYTES(lanes->states[context]));
    }
}

VECTOR_INLINE Vector words_of(int half, Vector low_bytes, Vector high_bytes)
{
    return half ? _mm256_unpackhi_epi8(low_bytes, high_bytes)
                : _mm256_unpacklo_epi8(low_bytes, high_bytes);
}

/* Adds to the code register, and shifts it by a factor. */
VECTOR_INLINE void advance(Lanes *lanes, int half, Vector addend, Vector factor, Leaving *leaving)
{
    Vector low = _mm256_add_epi16(HALF(lanes->low, half), addend);
    Vector has_no_carry =
        _mm256_cmpeq_epi16(_mm256_adds_epu16(HALF(lanes->low, half), addend), low);
    Vector carry = _mm256_andnot_si256(has_no_carry, _mm256_set1_epi16(1));
    Vector high = _mm256_add_epi16(HALF(lanes->high, half), carry);

    Vector shifted = _mm256_mullo_epi16(high, factor) | _mm256_mulhi_epu16(low, factor);
    Vector unit = _mm256_mullo_epi16(HALF(lanes->unit, half), factor);
    Vector is_full = _mm256_cmpeq_epi16(unit, _mm256_setzero_si256());
    HALF(leaving->lower, half) = shifted;
    HALF(leaving->upper, half) = _mm256_mulhi_epu16(high, factor);
    HALF(leaving->unit, half) = _mm256_mulhi_epu16(HALF(lanes->unit, half), factor);

    HALF(lanes->low, half) = _mm256_mullo_epi16(low, factor);
    HALF(lanes->high, half) = _mm256_andnot_si256(is_full, shifted);
    HALF(lanes->unit, half) = _mm256_sub_epi16(unit, is_full); /* 1 again */
    HALF(lanes->pieces, half) =
        _mm256_sub_epi16(_mm256_slli_epi16(HALF(lanes->pieces, half), 1), is_full);
}

VECTOR_INLINE Vector factor_of_chance(int half, Vector shifts)
{
    static const uint8_t low_bytes[16] = {1, 2, 4, 8, 16, 32, 64, 128};
    static const uint8_t high_bytes[16] = {[8] = 1, 2, 4, 8, 16, 32, 64, 128};
    return words_of(half, _mm256_shuffle_epi8(vector_of_table(low_bytes), shifts),
                    _mm256_shuffle_epi8(vector_of_table(high_bytes), shifts));
}

/* What a chance leaves of an interval is at least 0x8000 - 0x5601, so its top four bits tell. */
VECTOR_INLINE Vector factor_of_rest(Vector rest)
{
    static const uint8_t factors[16] = {0, 0, 4, 4, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1};
    return _mm256_shuffle_epi8(vector_of_table(factors), _mm256_srli_epi16(rest, 12));
}

VECTOR_INLINE Adapted code_step(Lanes *lanes, const Tables *tables, int step, Adapted last)
{
    Vector decisions = BYTES(lanes->decisions[step]);
    Vector contexts = _mm256_andnot_si256(_mm256_set1_epi8(1), decisions);
    Vector states = choose(_mm256_cmpeq_epi8(contexts, last.contexts), last.states,
                           read_states(lanes, contexts));
    write_states(lanes, last);

    Vector rows = _mm256_andnot_si256(_mm256_set1_epi8((char)STATE_SYMBOL), states);
    Vector is_less = states ^ bit_to_top(decisions, 0);
    Vector chance_low = look_up(&tables->chance_low, rows);
    Vector chance_high = look_up(&tables->chance_high, rows);
    Vector shifts = look_up(&tables->chance_shift, rows);
    Vector rests[HALVES];
    UNROLLED
    for (int half = 0; half < HALVES; half++) {
        Vector chance = words_of(half, chance_low, chance_high);
        Vector rest = rests[half] = _mm256_sub_epi16(HALF(lanes->interval, half), chance);
        Vector rest_is_larger = _mm256_cmpeq_epi16(_mm256_max_epu16(rest, chance), rest);
        Vector takes_rest = rest_is_larger ^ words_of(half, is_less, is_less);
        Vector factor = choose(takes_rest, factor_of_rest(rest), factor_of_chance(half, shifts));
        HALF(lanes->interval, half) = _mm256_mullo_epi16(choose(takes_rest, rest, chance), factor);
        advance(lanes, half, choose(takes_rest, chance, _mm256_setzero_si256()), factor,
                &lanes->leaving[step]);
    }

    Vector change =
        choose(is_less, look_up(&tables->after_less, rows), look_up(&tables->after_more, rows));
    Vector stays = _mm256_andnot_si256(is_less, _mm256_packs_epi16(rests[0], rests[1]));
    return (Adapted){contexts, choose(stays, states, states ^ change)};
}

static void code_steps(Lanes *lanes)
{
    const LaneTables *entries = &lanes->tables;
    Tables tables = {table_of(entries->chance_low), table_of(entries->chance_high),
                     table_of(entries->chance_shift), table_of(entries->after_more),
                     table_of(entries->after_less)};
    Adapted adapted = {_mm256_set1_epi8(DECISION_IDLE), _mm256_set1_epi8(STATE_IDLE)};
    for (int step = 0; step < DECISION_CHUNK; step++)
        adapted = code_step(lanes, &tables, step, adapted);
    write_states(lanes, adapted);
}

void mq_code_avx2(const MqSupply *supply)
{
    mq_lanes_code(supply, code_steps);
}

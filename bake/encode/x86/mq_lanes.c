/*
 * The MQ coder for 32 blocks at once, one in each lane. A decision depends on the one before it, so
 * one block cannot be coded faster than that chain allows, but 32 chains take no longer than one.
 * A lane whose block ends takes the next.
 *
 * Contexts and decisions are bytes, and one vector has all lanes. The registers are 16 bits wide,
 * and are shifted by multiplying, so they take two vectors: the halves.
 */
#include <string.h>

#include "bake/encode/mq.h"
#include "bake/encode/x86/vector.h"

enum { LANES = 32, HALF_LANES = LANES / 2, HALVES = 2 };

/* A state is its row of table C.2 plus one, and in the top bit the more probable symbol. */
enum { STATE_IDLE = 0, STATE_ROWS = 1 + MQ_ROW_COUNT, STATE_SYMBOL = 0x80, TABLE_PART = 16 };

/* A shuffle looks among 16 bytes, so each part of a table is XORed with the part before it. */
typedef struct {
    __m256i parts[STATE_ROWS / TABLE_PART];
} Table;

typedef struct {
    Table chance_low, chance_high, chance_shift; /* the last renormalises an interval of Qe */
    Table after_more, after_less;                /* these are XORed onto the state */
    __m256i contexts[CONTEXT_COUNT];             /* as a decision has them, in every lane */
} Tables;

/* As a vector, or lane by lane. */
typedef union {
    __m256i all;
    uint16_t lane[HALF_LANES];
} Half;

typedef struct {
    Half interval, low; /* the code register's last 16 bits are in `low` */
    Half high, unit;    /* `high` has the others, which are worth less than `unit`, and a carry */
} Registers;

/* What leaves the registers in a step: the piece, and 2 to the power of its length less 16. */
typedef struct {
    Half upper, lower, unit;
} Leaving;

typedef struct {
    CodeBlock *block; /* NULL in an idle lane */
    Decisions decisions;
    Codeword codeword;
} Lane;

typedef struct {
    Tables tables;
    union {
        __m256i all;
        uint8_t lane[LANES];
    } states[CONTEXT_COUNT + 1];
    Registers registers[HALVES];
    Leaving leaving[DECISION_CHUNK][HALVES];

    const uint8_t *next[LANES]; /* each lane's next chunk of decisions */
    Half chunks_left[HALVES];   /* in its plane */
    Lane lanes[LANES];
    int busy_count;
    const MqSupply *supply;
    uint8_t idling[64 * DECISION_CHUNK];
} Coder;

/* Unpacking bytes into two vectors of words exchanges bits 3 and 4 of a lane's number. */
static int word_of(int lane)
{
    return (lane & 7) | (lane >> 1 & 8) | (lane << 1 & 16);
}

static Table table_of(const uint8_t entries[STATE_ROWS])
{
    Table table;
    __m256i before = _mm256_setzero_si256();
    for (size_t i = 0; i < COUNT_OF(table.parts); i++) {
        __m256i own = vector_of_table(entries + i * TABLE_PART);
        table.parts[i] = own ^ before;
        before = own;
    }
    return table;
}

static void fill_tables(Tables *tables)
{
    uint8_t low[STATE_ROWS] = {0};
    uint8_t high[STATE_ROWS] = {0};
    uint8_t shift[STATE_ROWS] = {0};
    uint8_t more[STATE_ROWS] = {0};
    uint8_t less[STATE_ROWS] = {0};
    for (int state = 1; state < STATE_ROWS; state++) {
        const MqRow *row = &mq_rows[state - 1];
        low[state] = (uint8_t)row->chance;
        high[state] = (uint8_t)(row->chance >> 8);
        shift[state] = (uint8_t)(16 - bit_length(row->chance));
        more[state] = (uint8_t)(state ^ (row->after_more + 1));
        less[state] = (uint8_t)(state ^ (row->after_less + 1) ^ (row->swaps ? STATE_SYMBOL : 0));
    }
    *tables =
        (Tables){table_of(low), table_of(high), table_of(shift), table_of(more), table_of(less)};
    for (int context = 0; context < CONTEXT_COUNT; context++)
        tables->contexts[context] = _mm256_set1_epi8((char)MQ_DECISION(context, 0));
}

VECTOR_INLINE __m256i look_up(const Table *table, __m256i rows)
{
    __m256i found = _mm256_shuffle_epi8(table->parts[0], rows);
    UNROLLED
    for (size_t i = 1; i < COUNT_OF(table->parts); i++) {
        __m256i in_part = _mm256_sub_epi8(rows, _mm256_set1_epi8((char)(i * TABLE_PART)));
        found ^= _mm256_shuffle_epi8(table->parts[i], in_part); /* 0 for a negative index */
    }
    return found;
}

/* By the top bit of each byte of `which`. */
VECTOR_INLINE __m256i choose(__m256i which, __m256i if_set, __m256i otherwise)
{
    return _mm256_blendv_epi8(otherwise, if_set, which);
}

VECTOR_INLINE __m256i bit_to_top(__m256i bytes, int bit)
{
    return _mm256_slli_epi16(bytes, 7 - bit);
}

/* Each lane's state for its context, by a knock-out round for each bit of the context's number. */
VECTOR_INLINE __m256i read_states(const Coder *coder, __m256i contexts)
{
    enum { GROUP = 4, GROUPS = (CONTEXT_COUNT + 1) / GROUP };
    __m256i odd = bit_to_top(contexts, 1);
    __m256i late = bit_to_top(contexts, 2);
    __m256i winners[GROUPS];
    UNROLLED
    for (int i = 0; i < GROUPS; i++) {
        const __m256i *states = &coder->states[GROUP * i].all;
        winners[i] =
            choose(late, choose(odd, states[3], states[2]), choose(odd, states[1], states[0]));
    }
    __m256i odd_group = bit_to_top(contexts, 3);
    __m256i of_sixteen = choose(bit_to_top(contexts, 4), choose(odd_group, winners[3], winners[2]),
                                choose(odd_group, winners[1], winners[0]));
    return choose(bit_to_top(contexts, 5), winners[4], of_sixteen);
}

/* A step's new states. They are stored a step late, so that the next need not wait for them. */
typedef struct {
    __m256i contexts, states;
} Adapted;

VECTOR_INLINE void write_states(Coder *coder, Adapted adapted)
{
    _Static_assert(CONTEXT_UNIFORM == CONTEXT_COUNT - 1, "the last never changes");
    UNROLLED
    for (int context = 0; context < CONTEXT_UNIFORM; context++) {
        __m256i is_it = _mm256_cmpeq_epi8(adapted.contexts, coder->tables.contexts[context]);
        coder->states[context].all = choose(is_it, adapted.states, coder->states[context].all);
    }
}

VECTOR_INLINE __m256i words_of(int half, __m256i low_bytes, __m256i high_bytes)
{
    return half ? _mm256_unpackhi_epi8(low_bytes, high_bytes)
                : _mm256_unpacklo_epi8(low_bytes, high_bytes);
}

/* Adds to the code register and shifts it. Returns all ones in the lanes that a piece leaves. */
VECTOR_INLINE __m256i advance(Registers *registers, __m256i addend, __m256i factor,
                              Leaving *leaving)
{
    __m256i low = _mm256_add_epi16(registers->low.all, addend);
    __m256i has_no_carry = _mm256_cmpeq_epi16(_mm256_adds_epu16(registers->low.all, addend), low);
    __m256i carry = _mm256_andnot_si256(has_no_carry, _mm256_set1_epi16(1));
    __m256i high = _mm256_add_epi16(registers->high.all, carry);

    __m256i shifted = _mm256_mullo_epi16(high, factor) | _mm256_mulhi_epu16(low, factor);
    leaving->lower.all = shifted;
    leaving->upper.all = _mm256_mulhi_epu16(high, factor);
    leaving->unit.all = _mm256_mulhi_epu16(registers->unit.all, factor);
    __m256i unit = _mm256_mullo_epi16(registers->unit.all, factor);
    __m256i is_full = _mm256_cmpeq_epi16(unit, _mm256_setzero_si256());

    registers->low.all = _mm256_mullo_epi16(low, factor);
    registers->high.all = _mm256_andnot_si256(is_full, shifted);
    registers->unit.all = _mm256_sub_epi16(unit, is_full); /* 1 again */
    return is_full;
}

/* One decision in each lane. `pieces` gains a bit for each step, which is set if a piece left. */
VECTOR_INLINE Adapted code_step(Coder *coder, __m256i decisions, Adapted last,
                                Leaving leaving[HALVES], Half pieces[HALVES])
{
    static const uint8_t powers[2][16] = {{1, 2, 4, 8, 16, 32, 64, 128},
                                          {[8] = 1, 2, 4, 8, 16, 32, 64, 128}};
    static const uint8_t factor_by_top_bits[16] = {0, 0, 4, 4, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1};
    const Tables *tables = &coder->tables;
    __m256i contexts = _mm256_andnot_si256(_mm256_set1_epi8(1), decisions);
    __m256i states = choose(_mm256_cmpeq_epi8(contexts, last.contexts), last.states,
                            read_states(coder, contexts));
    write_states(coder, last);

    __m256i rows = _mm256_andnot_si256(_mm256_set1_epi8((char)STATE_SYMBOL), states);
    __m256i is_less = states ^ bit_to_top(decisions, 0);
    __m256i shifts = look_up(&tables->chance_shift, rows);
    __m256i rests[HALVES];
    UNROLLED
    for (int half = 0; half < HALVES; half++) {
        Registers *registers = &coder->registers[half];
        __m256i chance =
            words_of(half, look_up(&tables->chance_low, rows), look_up(&tables->chance_high, rows));
        __m256i rest = rests[half] = _mm256_sub_epi16(registers->interval.all, chance);
        __m256i rest_is_larger = _mm256_cmpeq_epi16(_mm256_max_epu16(rest, chance), rest);
        __m256i takes_rest = rest_is_larger ^ words_of(half, is_less, is_less);

        /* The rest is at least 0x8000 - 0x5601, so its top four bits tell its shift. */
        __m256i factor = choose(
            takes_rest,
            _mm256_shuffle_epi8(vector_of_table(factor_by_top_bits), _mm256_srli_epi16(rest, 12)),
            words_of(half, _mm256_shuffle_epi8(vector_of_table(powers[0]), shifts),
                     _mm256_shuffle_epi8(vector_of_table(powers[1]), shifts)));
        registers->interval.all = _mm256_mullo_epi16(choose(takes_rest, rest, chance), factor);
        __m256i addend = choose(takes_rest, chance, _mm256_setzero_si256());
        __m256i is_full = advance(registers, addend, factor, &leaving[half]);
        pieces[half].all = _mm256_sub_epi16(_mm256_slli_epi16(pieces[half].all, 1), is_full);
    }

    __m256i change =
        choose(is_less, look_up(&tables->after_less, rows), look_up(&tables->after_more, rows));
    __m256i stays = _mm256_andnot_si256(is_less, _mm256_packs_epi16(rests[0], rests[1]));
    return (Adapted){contexts, choose(stays, states, states ^ change)};
}

/* From a chunk of each lane to a vector for each step, by four perfect shuffles. */
VECTOR_INLINE void transpose(__m256i steps[DECISION_CHUNK], const uint8_t *next[LANES])
{
    enum { COUNT = DECISION_CHUNK };
    UNROLLED
    for (int i = 0; i < COUNT; i++)
        steps[i] = _mm256_loadu2_m128i((const __m128i *)next[COUNT + i], (const __m128i *)next[i]);
    UNROLLED
    for (int round = 0; round < 4; round++) {
        __m256i mixed[COUNT];
        UNROLLED
        for (int i = 0; i < COUNT; i++)
            mixed[i] = words_of(i % 2, steps[i / 2], steps[COUNT / 2 + i / 2]);
        UNROLLED
        for (int i = 0; i < COUNT; i++)
            steps[i] = mixed[i];
    }
}

/* A bit for each lane whose word is 0. */
VECTOR_INLINE uint32_t lanes_at_zero(const Half words[HALVES])
{
    __m256i zero = _mm256_setzero_si256();
    return (uint32_t)_mm256_movemask_epi8(_mm256_packs_epi16(
        _mm256_cmpeq_epi16(words[0].all, zero), _mm256_cmpeq_epi16(words[1].all, zero)));
}

VECTOR_INLINE void collect_pieces(Coder *coder, const Half pieces[HALVES])
{
    for (uint32_t lanes = ~lanes_at_zero(pieces); lanes; lanes &= lanes - 1) {
        int lane = __builtin_ctz(lanes);
        int half = word_of(lane) / HALF_LANES;
        int word = word_of(lane) % HALF_LANES;
        for (uint32_t steps = (uint32_t)pieces[half].lane[word] << 16; steps;) {
            int step = __builtin_clz(steps);
            steps ^= 0x80000000U >> step;
            const Leaving *leaving = &coder->leaving[step][half];
            uint32_t value = (uint32_t)leaving->upper.lane[word] << 16 | leaving->lower.lane[word];
            uint32_t bits = 16 + (uint32_t)__builtin_ctz(leaving->unit.lane[word]);
            codeword_add(&coder->lanes[lane].codeword, (CodewordPiece){value, bits});
        }
    }
}

static void code_chunk(Coder *coder)
{
    __m256i steps[DECISION_CHUNK];
    transpose(steps, coder->next);
    for (int lane = 0; lane < LANES; lane++)
        coder->next[lane] += DECISION_CHUNK;

    Half pieces[HALVES] = {0};
    Adapted adapted = {_mm256_set1_epi8(DECISION_IDLE), _mm256_set1_epi8(STATE_IDLE)};
    for (int step = 0; step < DECISION_CHUNK; step++)
        adapted = code_step(coder, steps[step], adapted, coder->leaving[step], pieces);
    write_states(coder, adapted);
    collect_pieces(coder, pieces);

    for (int half = 0; half < HALVES; half++)
        coder->chunks_left[half].all =
            _mm256_sub_epi16(coder->chunks_left[half].all, _mm256_set1_epi16(1));
}

static void end_plane(Coder *coder, int lane)
{
    Registers *registers = &coder->registers[word_of(lane) / HALF_LANES];
    int word = word_of(lane) % HALF_LANES;
    Codeword *codeword = &coder->lanes[lane].codeword;
    uint32_t bits = (uint32_t)__builtin_ctz(registers->unit.lane[word]);
    codeword_add(codeword, (CodewordPiece){registers->high.lane[word], bits});
    codeword_end_plane(codeword,
                       (Interval){registers->low.lane[word], registers->interval.lane[word]});
    registers->high.lane[word] = 0;
    registers->unit.lane[word] = 1;
}

static void take_block(Coder *coder, int lane)
{
    Lane *own = &coder->lanes[lane];
    own->block = coder->supply->next(coder->supply->context, &own->decisions);
    coder->busy_count += own->block != NULL;

    Registers *registers = &coder->registers[word_of(lane) / HALF_LANES];
    int word = word_of(lane) % HALF_LANES;
    registers->interval.lane[word] = MQ_HALF;
    registers->low.lane[word] = 0;
    registers->unit.lane[word] = 1;
    for (int context = 0; context < CONTEXT_COUNT; context++)
        coder->states[context].lane[lane] = (uint8_t)(mq_first_rows[context] + 1);
}

/* Points the lane at its block's next plane, or at a stretch of decisions that code nothing. */
static void start_plane(Coder *coder, int lane)
{
    const Lane *own = &coder->lanes[lane];
    size_t length = sizeof coder->idling;
    coder->next[lane] = coder->idling;
    if (own->block) {
        int plane = own->codeword.plane_count;
        size_t start = plane > 0 ? own->decisions.ends[plane - 1] : 0;
        length = own->decisions.ends[plane] - start;
        coder->next[lane] = own->decisions.list.data + start;
    }
    coder->chunks_left[word_of(lane) / HALF_LANES].lane[word_of(lane) % HALF_LANES] =
        (uint16_t)(length / DECISION_CHUNK);
}

static void move_on(Coder *coder, int lane)
{
    Lane *own = &coder->lanes[lane];
    if (own->block)
        end_plane(coder, lane);
    if (own->block && own->codeword.plane_count == own->decisions.plane_count) {
        codeword_settle(&own->codeword, coder->supply->arena, own->block);
        coder->busy_count--;
        take_block(coder, lane);
    }
    start_plane(coder, lane);
}

void mq_code_lanes(const MqSupply *supply)
{
    Coder coder = {.supply = supply};
    fill_tables(&coder.tables);
    memset(coder.idling, DECISION_IDLE, sizeof coder.idling);
    for (int lane = 0; lane < LANES; lane++) {
        take_block(&coder, lane);
        start_plane(&coder, lane);
    }
    while (coder.busy_count > 0) {
        code_chunk(&coder);
        for (uint32_t lanes = lanes_at_zero(coder.chunks_left); lanes; lanes &= lanes - 1)
            move_on(&coder, __builtin_ctz(lanes));
    }
    for (int lane = 0; lane < LANES; lane++) {
        buffer_free(&coder.lanes[lane].decisions.list);
        buffer_free(&coder.lanes[lane].codeword.pieces);
    }
}

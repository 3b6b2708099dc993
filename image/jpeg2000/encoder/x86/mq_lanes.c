#include "image/jpeg2000/encoder/x86/mq_lanes.h"

#include <string.h>

#include "image/jpeg2000/encoder/x86/vector.h"

typedef struct {
    CodeBlock *block; /* NULL in an idle lane */
    Decisions decisions;
    Codeword codeword;
} Job;

typedef struct {
    Lanes lanes;
    LaneWords chunks_left;      /* in each lane's plane */
    const uint8_t *next[LANES]; /* each lane's next chunk of decisions */
    Job jobs[LANES];
    int busy_count;
    const MqSupply *supply;
    uint8_t idling[64 * DECISION_CHUNK];
} Coder;

static void fill_tables(LaneTables *tables)
{
    for (int state = 1; state < STATE_ROWS; state++) {
        const MqRow *row = &mq_rows[state - 1];
        int swap = row->swaps ? STATE_SYMBOL : 0;
        tables->chance[state] = row->chance;
        tables->chance_low[state] = (uint8_t)row->chance;
        tables->chance_high[state] = (uint8_t)(row->chance >> 8);
        tables->chance_shift[state] = (uint8_t)(16 - bit_length(row->chance));
        tables->after_more[state] = (uint8_t)(state ^ (row->after_more + 1));
        tables->after_less[state] = (uint8_t)(state ^ (row->after_less + 1) ^ swap);
    }
}

/* From a chunk of each lane to a vector for each step, by four perfect shuffles. */
static void fetch_chunk(Coder *coder)
{
    enum { COUNT = DECISION_CHUNK };
    __m256i rows[COUNT];
    UNROLLED
    for (int i = 0; i < COUNT; i++)
        rows[i] = _mm256_loadu2_m128i((const __m128i *)coder->next[COUNT + i],
                                      (const __m128i *)coder->next[i]);
    UNROLLED
    for (int round = 0; round < 4; round++) {
        __m256i mixed[COUNT];
        UNROLLED
        for (int i = 0; i < COUNT / 2; i++) {
            mixed[2 * i] = _mm256_unpacklo_epi8(rows[i], rows[COUNT / 2 + i]);
            mixed[2 * i + 1] = _mm256_unpackhi_epi8(rows[i], rows[COUNT / 2 + i]);
        }
        UNROLLED
        for (int i = 0; i < COUNT; i++)
            rows[i] = mixed[i];
    }
    UNROLLED
    for (int i = 0; i < COUNT; i++)
        *(Octets *)coder->lanes.decisions[i] = (Octets)rows[i];

    for (int lane = 0; lane < LANES; lane++) {
        coder->next[lane] += DECISION_CHUNK;
        coder->chunks_left[lane]--;
    }
}

/* A bit for each lane whose word is 0. */
static uint32_t lanes_at_zero(const LaneWords words)
{
    const Words *halves = (const Words *)words;
    Vector are_zero = _mm256_packs_epi16((Vector)(halves[0] == 0), (Vector)(halves[1] == 0));
    return (uint32_t)vector_top_bits(are_zero);
}

static void collect_pieces(Coder *coder)
{
    for (uint32_t lanes = ~lanes_at_zero(coder->lanes.pieces); lanes; lanes &= lanes - 1) {
        int lane = __builtin_ctz(lanes);
        int word = LANE_WORD(lane);
        for (uint32_t steps = (uint32_t)coder->lanes.pieces[word] << 16; steps;) {
            int step = __builtin_clz(steps);
            steps ^= 0x80000000U >> step;
            const Leaving *leaving = &coder->lanes.leaving[step];
            uint32_t value = (uint32_t)leaving->upper[word] << 16 | leaving->lower[word];
            uint32_t bits = 16 + (uint32_t)__builtin_ctz(leaving->unit[word]);
            codeword_add(&coder->jobs[lane].codeword, (CodewordPiece){value, bits});
        }
    }
}

static void end_plane(Coder *coder, int lane)
{
    Lanes *lanes = &coder->lanes;
    int word = LANE_WORD(lane);
    Codeword *codeword = &coder->jobs[lane].codeword;
    uint32_t bits = (uint32_t)__builtin_ctz(lanes->unit[word]);
    codeword_add(codeword, (CodewordPiece){lanes->high[word], bits});
    codeword_end_plane(codeword, (Interval){lanes->low[word], lanes->interval[word]});
    lanes->high[word] = 0;
    lanes->unit[word] = 1;
}

static void take_block(Coder *coder, int lane)
{
    Job *job = &coder->jobs[lane];
    job->block = coder->supply->next(coder->supply->context, &job->decisions);
    coder->busy_count += job->block != NULL;

    Lanes *lanes = &coder->lanes;
    lanes->interval[LANE_WORD(lane)] = MQ_HALF;
    lanes->low[LANE_WORD(lane)] = 0;
    lanes->unit[LANE_WORD(lane)] = 1;
    for (int context = 0; context < CONTEXT_COUNT; context++)
        lanes->states[context][lane] = (uint8_t)(mq_first_rows[context] + 1);
}

/* Points the lane at its block's next plane, or at a stretch of decisions that code nothing. */
static void start_plane(Coder *coder, int lane)
{
    const Job *job = &coder->jobs[lane];
    Bytes decisions = {coder->idling, sizeof coder->idling};
    if (job->block) {
        int plane = job->codeword.plane_count;
        decisions = bytes_first(buffer_bytes(&job->decisions.list), job->decisions.ends[plane]);
        decisions = bytes_after(decisions, plane > 0 ? job->decisions.ends[plane - 1] : 0);
    }
    coder->next[lane] = decisions.data;
    coder->chunks_left[LANE_WORD(lane)] = (uint16_t)(decisions.size / DECISION_CHUNK);
}

static void move_on(Coder *coder, int lane)
{
    Job *job = &coder->jobs[lane];
    if (job->block)
        end_plane(coder, lane);
    if (job->block && job->codeword.plane_count == job->decisions.plane_count) {
        codeword_settle(&job->codeword, coder->supply->arena, job->block);
        coder->busy_count--;
        take_block(coder, lane);
    }
    start_plane(coder, lane);
}

void mq_lanes_code(const MqSupply *supply, LaneSteps *steps)
{
    Coder coder = {.supply = supply};
    fill_tables(&coder.lanes.tables);
    memset(coder.idling, DECISION_IDLE, sizeof coder.idling);
    for (int lane = 0; lane < LANES; lane++) {
        take_block(&coder, lane);
        start_plane(&coder, lane);
    }
    while (coder.busy_count > 0) {
        fetch_chunk(&coder);
        steps(&coder.lanes);
        collect_pieces(&coder);
        for (uint32_t lanes = lanes_at_zero(coder.chunks_left); lanes; lanes &= lanes - 1)
            move_on(&coder, __builtin_ctz(lanes));
    }
    for (int lane = 0; lane < LANES; lane++) {
        buffer_free(&coder.jobs[lane].decisions.list);
        buffer_free(&coder.jobs[lane].codeword.pieces);
    }
}

/* The encoder's tier 1, on blocks and decisions that no picture would make. */
#include <string.h>

#include "image/jpeg2000/decoder/block_decoder.h"
#include "image/jpeg2000/encoder/kernels.h"
#include "tests/unit/suite.h"

enum { BLOCK_COUNT = 300 };

static Quantised *new_blocks(Fixture *t)
{
    return memory_align(arena_alloc(t->arena, BLOCK_COUNT + 1, sizeof(Quantised)));
}

/* From one lone value to noise in every plane. Zeros have signs too, as they do after quantising.
 */
static void fill_block(Fixture *t, Quantised *block)
{
    block->size = random_below(t, 2) ? BLOCK_SIZE : 2 << random_below(t, 5);
    block->orientation = random_below(t, BAND_HH + 1);
    block->planes = 1 + (int)random_below(t, MOST_PLANES);
    uint32_t rarity = 1U << random_below(t, 3) * random_below(t, 6);
    uint32_t decay = 1 + random_below(t, (uint32_t)block->planes);
    for (int y = 0; y < block->size; y++) {
        for (int x = 0; x < block->size; x++) {
            uint32_t magnitude = random_below(t, 1U << block->planes) >> random_below(t, decay);
            uint32_t sign = random_below(t, 2) * QUANTISED_NEGATIVE;
            block->values[y][x] = (uint16_t)(sign | (random_below(t, rarity) ? 0 : magnitude));
        }
    }
    uint32_t size = (uint32_t)block->size;
    uint16_t top_bit = (uint16_t)(1U << (block->planes - 1));
    block->values[random_below(t, size)][random_below(t, size)] |= top_bit;
}

TEST(every_path_lists_the_same_decisions)
{
    if (cpu_level() == CPU_PLAIN)
        skip();
    Quantised *blocks = new_blocks(t);
    for (Quantised *block = blocks; block < blocks + BLOCK_COUNT; block++) {
        fill_block(t, block);
        Decisions plain = {0};
        decisions_list_plain(&plain, block);
        Bytes expected = arena_adopt(t->arena, &plain.list);
        for (CpuLevel cpu = CPU_AVX2; cpu <= cpu_level(); cpu++) {
            Decisions decisions = {0};
            encoder_kernels_for(cpu)->list_decisions(&decisions, block);
            expect_bytes(arena_adopt(t->arena, &decisions.list), expected);
            assert_memory_equal(decisions.ends, plain.ends, sizeof plain.ends);
        }
    }
}

typedef struct {
    const Quantised *quantised;
    void (*list)(Decisions *decisions, const Quantised *quantised);
    CodeBlock *coded;
    size_t taken;
} Supply;

static CodeBlock *next_block(void *context, Decisions *decisions)
{
    Supply *supply = context;
    if (supply->taken == BLOCK_COUNT)
        return NULL;
    supply->list(decisions, &supply->quantised[supply->taken]);
    return &supply->coded[supply->taken++];
}

static const CodeBlock *code(Fixture *t, Supply supply, CpuLevel cpu)
{
    supply.coded = arena_alloc(t->arena, BLOCK_COUNT, sizeof(CodeBlock));
    encoder_kernels_for(cpu)->code_decisions(&(MqSupply){next_block, &supply, t->arena});
    return supply.coded;
}

static const CodeBlock *code_on_every_path(Fixture *t, Supply supply)
{
    const CodeBlock *plain = code(t, supply, CPU_PLAIN);
    for (CpuLevel cpu = CPU_AVX2; cpu <= cpu_level(); cpu++) {
        const CodeBlock *coded = code(t, supply, cpu);
        for (size_t i = 0; i < BLOCK_COUNT; i++) {
            expect_bytes(coded[i].data, plain[i].data);
            assert_memory_equal(coded[i].lengths, plain[i].lengths, sizeof plain[i].lengths);
        }
    }
    return plain;
}

static bool decodes_to(const Quantised *block, Bytes codeword, int planes)
{
    Sample samples[BLOCK_SIZE * BLOCK_SIZE];
    BlockJob job = {block_decoder_tables(), block->orientation, block->size, block->size,
                    block->planes,          3 * planes - 2,     codeword};
    block_decoder_plain(&job, samples);
    int dropped = block->planes - planes;
    for (int i = 0; i < block->size * block->size; i++) {
        uint32_t value = block->values[i / block->size][i % block->size];
        uint32_t magnitude = (value & (QUANTISED_NEGATIVE - 1)) >> dropped;
        uint32_t seen = samples[i].quantised;
        if ((seen & INT32_MAX) >> (dropped + 1) != magnitude)
            return false;
        if (magnitude && seen >> 31 != value / QUANTISED_NEGATIVE)
            return false;
    }
    return true;
}

TEST(a_codeword_that_is_cut_after_any_plane_decodes_to_those_planes)
{
    Quantised *blocks = new_blocks(t);
    for (size_t i = 0; i < BLOCK_COUNT; i++)
        fill_block(t, &blocks[i]);
    const CodeBlock *coded = code_on_every_path(t, (Supply){blocks, decisions_list_plain});
    for (size_t i = 0; i < BLOCK_COUNT; i++) {
        for (int planes = 1; planes <= blocks[i].planes; planes++) {
            Bytes cut = bytes_first(coded[i].data, coded[i].lengths[planes]);
            REQUIRE(cut.size > 0 && cut.data[cut.size - 1] != 0xff);
            REQUIRE(decodes_to(&blocks[i], cut, planes));
        }
    }
}

/* One context hears zeros until it is as sure as can be, and then a 1, which costs 15 bits. */
static void list_surprises(Decisions *decisions, const Quantised *block)
{
    Quantised largest = {.size = BLOCK_SIZE, .planes = MOST_PLANES};
    uint8_t *out = decisions_start(decisions, &largest);
    uint8_t zero = MQ_DECISION(block->values[0][0] % CONTEXT_COUNT, 0);
    out = (uint8_t *)memset(out, zero, 50000) + 50000;
    for (int plane = 0; plane < block->planes; plane++) {
        for (int x = 0; x < block->size; x++)
            *out++ = zero | (block->values[plane][x] & 1);
        out = decisions_end_plane(decisions, out);
    }
}

TEST(every_path_codes_the_least_likely_decisions_alike)
{
    if (cpu_level() == CPU_PLAIN)
        skip();
    Quantised *blocks = new_blocks(t);
    for (size_t i = 0; i < BLOCK_COUNT; i++)
        fill_block(t, &blocks[i]);
    code_on_every_path(t, (Supply){blocks, list_surprises});
}

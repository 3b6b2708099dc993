/*
 * Each resolution draws its rows from the one below it, and keeps only the few that lifting still
 * needs. So no plane of samples is ever stored, and the work stays in the cache.
 */
#include "image/jpeg2000/decoder/synthesis.h"

#include <string.h>

enum {
    RING_ROWS = LIFT_COUNT + 2,
    ROW_PADDING = 16, /* samples; has room for the mirrored ones at each end of a half row */
};

/* OpenJPEG's value for 2 / LIFT_GAIN, which is too small by 3 in 100,000. Viewers have it too. */
#define HIGH_PASS_GAIN 1.625732422F

struct Synthesis {
    const WaveletKernels *kernels;
    const CodedBand *bands; /* LL alone, or HL, LH and HH */
    Synthesis *coarser;     /* NULL at the lowest resolution */
    int width, height;
    int top; /* the first row that is loaded; those just below it come out wrong, unless it is 0 */
    int loaded; /* the next row to be loaded */
    int next;   /* the next row to be given out */
    size_t pitch;
    Sample *ring, *low, *high;
};

static Synthesis *new_resolution(Arena *arena, const CodedTile *tile, const CodedBand *bands,
                                 int resolution, const WaveletKernels *kernels, int first_row)
{
    ImageShape shape = tile_shape_at(tile, resolution);
    Synthesis *synthesis = ARENA_NEW(arena, Synthesis);
    *synthesis = (Synthesis){kernels, bands + resolution_first_band(resolution),
                             .width = shape.width, .height = shape.height, .next = first_row};
    synthesis->top = synthesis->loaded = MAX(first_row - kernels->lift_count, 0) / 2 * 2;
    synthesis->pitch = ((size_t)shape.width / ROW_PADDING + 2) * ROW_PADDING;
    Sample *memory = arena_alloc(arena, (RING_ROWS + 3) * synthesis->pitch, sizeof *memory);
    synthesis->ring = memory_align(memory);
    synthesis->low = synthesis->ring + RING_ROWS * synthesis->pitch;
    synthesis->high = synthesis->low + synthesis->pitch;
    return synthesis;
}

Synthesis *synthesis_new(Arena *arena, const CodedTile *tile, int component,
                         const WaveletKernels *kernels, int first_row)
{
    Synthesis *finest = NULL;
    Synthesis **link = &finest;
    for (int resolution = tile->resolution; resolution >= 0; resolution--) {
        *link = new_resolution(arena, tile, tile->bands[component], resolution, kernels, first_row);
        first_row = (*link)->top / 2;
        link = &(*link)->coarser;
    }
    return finest;
}

static void read_band_row(const Synthesis *synthesis, const CodedBand *band, int y, float gain,
                          Sample *out)
{
    const CodedBlock *block = &band->blocks[(y >> band->block_height_bits) * band->blocks_across];
    size_t row = (size_t)y % (1U << band->block_height_bits);
    for (int x = 0; x < band->width; x += 1 << band->block_width_bits, block++) {
        size_t width = (size_t)MIN(1 << band->block_width_bits, band->width - x);
        if (block->packed) {
            const int16_t *packed = block->packed + row * width;
            synthesis->kernels->unpack(out + x, packed, block->packing, gain, width);
            /* The hardware does not follow so many blocks at once. */
            for (size_t next = width; next < 2 * width; next += CACHE_LINE / sizeof *packed)
                __builtin_prefetch(packed + next);
        } else if (block->samples) {
            synthesis->kernels->scale(out + x, block->samples + row * width, gain, width);
        } else {
            memset(out + x, 0, width * sizeof *out);
        }
    }
}

/* A line of one sample is not transformed. */
static float gain_of(int length, bool is_high_pass)
{
    return length == 1 ? 1 : is_high_pass ? HIGH_PASS_GAIN : LIFT_GAIN;
}

/* The even steps change low samples from their neighbours, and the odd steps high samples. */
static void lift_across(const Synthesis *synthesis)
{
    Sample *low = synthesis->low;
    Sample *high = synthesis->high;
    size_t high_count = (size_t)synthesis->width / 2;
    size_t low_count = (size_t)synthesis->width - high_count;
    for (int step = 0; high_count > 0 && step < synthesis->kernels->lift_count; step += 2) {
        high[-1] = high[0];
        high[high_count] = high[high_count - 1];
        synthesis->kernels->lift(low, high - 1, high, step, low_count);
        low[low_count] = low[low_count - 1];
        synthesis->kernels->lift(high, low, low + 1, step + 1, high_count);
    }
}

static Sample *row_at(const Synthesis *synthesis, int y)
{
    int last = synthesis->height - 1;
    int mirrored = y < synthesis->top ? 2 * synthesis->top - y : MIN(y, 2 * last - y);
    return synthesis->ring + (size_t)mirrored % RING_ROWS * synthesis->pitch;
}

static void load_row(Synthesis *synthesis, int y)
{
    const WaveletKernels *kernels = synthesis->kernels;
    const CodedBand *hl = &synthesis->bands[0];
    const CodedBand *lh = &synthesis->bands[1];
    const CodedBand *hh = &synthesis->bands[2];
    size_t low_count = ((size_t)synthesis->width + 1) / 2;
    float low_gain = gain_of(synthesis->width, false);
    bool is_high = y % 2;
    if (is_high)
        read_band_row(synthesis, lh, y / 2, low_gain, synthesis->low);
    else
        kernels->scale(synthesis->low, synthesis_next_row(synthesis->coarser), low_gain, low_count);
    read_band_row(synthesis, is_high ? hh : hl, y / 2, HIGH_PASS_GAIN, synthesis->high);
    lift_across(synthesis);
    kernels->interleave(row_at(synthesis, y), synthesis->low, synthesis->high,
                        gain_of(synthesis->height, is_high), low_count);
}

/* Loads two more rows. Each lifting step then gets one row further than it was. */
static void advance(Synthesis *synthesis)
{
    int even = synthesis->loaded;
    synthesis->loaded += 2;
    for (int y = even; y < MIN(synthesis->loaded, synthesis->height); y++)
        load_row(synthesis, y);
    for (int step = 0; synthesis->height > 1 && step < synthesis->kernels->lift_count; step++) {
        int y = even - step;
        if (y >= synthesis->top && y < synthesis->height)
            synthesis->kernels->lift(row_at(synthesis, y), row_at(synthesis, y - 1),
                                     row_at(synthesis, y + 1), step, (size_t)synthesis->width);
    }
}

const Sample *synthesis_next_row(Synthesis *synthesis)
{
    int y = synthesis->next++;
    if (!synthesis->coarser) {
        read_band_row(synthesis, synthesis->bands, y, 1, synthesis->ring);
        return synthesis->ring;
    }
    while (y > synthesis->loaded - synthesis->kernels->lift_count)
        advance(synthesis);
    return row_at(synthesis, y);
}

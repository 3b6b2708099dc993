/*
 * The three coding passes. A pass keeps a patch in registers, and goes straight to the places that
 * have work. This is compiled once for each kind of CPU, by a file that then defines mq_decode().
 */
#pragma once

#include <string.h>

#include "core/base/macros.h"
#include "image/jpeg2000/decoder/block_job.h"
#include "image/jpeg2000/decoder/sample.h"

MQ_INLINE unsigned mq_decode(MqDecoder *mq, MqSource *source, const MqTables *tables,
                             MqContext *context);

enum {
    PATCH_PITCH = BLOCK_SIZE / PATCH_WIDTH + 1, /* with an empty one between stripes */
    PATCH_COUNT = (BLOCK_SIZE / STRIPE + 2) * PATCH_PITCH,
};

/* Eight columns, each with the rows just above and below the stripe. */
typedef struct {
    uint64_t significant, negative;
    uint64_t inside;  /* the places that the block has */
    uint64_t visited; /* the places that this plane's first pass has coded */
    uint64_t refined;
} Patch;

typedef struct {
    MqContext contexts[CONTEXT_COUNT]; /* first, so that no offset has to be added */
    MqTables mq;                       /* copied, so that one register leads to both */
    const uint8_t *zero, *sign;
    MqSource source;
    uint8_t offsets[PLACE_COUNT]; /* from a patch's first sample to that of each place */
    int width, across, stripes;
    uint32_t bit; /* of the plane, as samples count: in half steps */
    Sample *samples;
    Patch patches[PATCH_COUNT];
} Block;

/* A patch while a pass is at work on it. */
typedef struct {
    uint64_t significant, negative; /* windows */
    Sample *samples;
} View;

MQ_INLINE unsigned decode(Block *block, MqDecoder *mq, unsigned context)
{
    return mq_decode(mq, &block->source, &block->mq, &block->contexts[context]);
}

MQ_INLINE uint64_t window_of(uint64_t left, uint64_t own, uint64_t right)
{
    uint64_t first_of_right = right & (BIT(COLUMN) - 1);
    return left >> (PLACE_COUNT - COLUMN) | own << COLUMN |
           first_of_right << (PLACE_COUNT + COLUMN);
}

MQ_INLINE uint64_t significant_window(const Patch *patch)
{
    return window_of(patch[-1].significant, patch->significant, patch[1].significant);
}

MQ_INLINE View open_patch(const Patch *patch, uint64_t significant, Sample *samples)
{
    return (View){significant, window_of(patch[-1].negative, patch->negative, patch[1].negative),
                  samples};
}

/* Stores the patch, and shows its top and bottom rows to the stripes above and below. */
MQ_INLINE void close_patch(Patch *patch, View view)
{
    uint64_t significant = view.significant >> COLUMN & (BIT(PLACE_COUNT) - 1);
    uint64_t negative = view.negative >> COLUMN & (BIT(PLACE_COUNT) - 1);
    patch->significant = significant;
    patch->negative = negative;
    patch[-PATCH_PITCH].significant |= significant << STRIPE & EVERY_COLUMN << (COLUMN - 1);
    patch[-PATCH_PITCH].negative |= negative << STRIPE & EVERY_COLUMN << (COLUMN - 1);
    patch[PATCH_PITCH].significant |= significant >> STRIPE & EVERY_COLUMN;
    patch[PATCH_PITCH].negative |= negative >> STRIPE & EVERY_COLUMN;
}

MQ_INLINE unsigned decode_zero(Block *block, MqDecoder *mq, const View *view, int place)
{
    return decode(block, mq, block->zero[view->significant >> place & NEIGHBOURHOOD]);
}

MQ_INLINE void become_significant(Block *block, MqDecoder *mq, View *view, int place)
{
    const uint8_t *coding =
        &block->sign[nearest_signs(view->significant >> place, view->negative >> place)];
    unsigned negative = decode(block, mq, coding[SIGN_CONTEXT]) ^ coding[SIGN_FLIP];
    view->significant |= BIT(CENTRE) << place;
    view->negative |= (uint64_t)negative << CENTRE << place;
    view->samples[block->offsets[place]].quantised = negative << 31 | block->bit | block->bit >> 1;
}

MQ_INLINE void propagate_in(Block *block, MqDecoder *mq, Patch *patch, Sample *samples)
{
    uint64_t window = significant_window(patch);
    uint64_t open = patch->inside & ~(window >> CENTRE);
    uint64_t due = near_any(window) & open;
    patch->visited = due;
    if (!due)
        return;
    View view = open_patch(patch, window, samples);
    do {
        int place = __builtin_ctzll(due);
        due &= due - 1;
        if (decode_zero(block, mq, &view, place)) {
            due |= LATER_NEIGHBOURS << place & open;
            patch->visited |= due;
            become_significant(block, mq, &view, place);
        }
    } while (due);
    close_patch(patch, view);
}

/* A sample has a one below its lowest known bit, which puts it in the middle of its range. */
MQ_INLINE void refine_in(Block *block, MqDecoder *mq, Patch *patch, Sample *samples)
{
    uint64_t due = patch->significant >> 1 & patch->inside & ~patch->visited;
    if (!due)
        return;
    uint64_t again = patch->refined;
    uint64_t near = near_any(significant_window(patch)) | again;
    uint32_t bit = block->bit;
    patch->refined = due;
    do {
        int place = __builtin_ctzll(due);
        due &= due - 1;
        unsigned context = CONTEXT_REFINE + (unsigned)((near >> place & 1) + (again >> place & 1));
        samples[block->offsets[place]].quantised += (-decode(block, mq, context) & bit) - bit / 2;
    } while (due);
}

/* Returns the row of the column's first one, or STRIPE if it has none. */
MQ_INLINE int decode_run(Block *block, MqDecoder *mq)
{
    if (!decode(block, mq, CONTEXT_RUN))
        return STRIPE;
    unsigned row = 2 * decode(block, mq, CONTEXT_UNIFORM);
    return (int)(row + decode(block, mq, CONTEXT_UNIFORM));
}

MQ_INLINE void clean_up_in(Block *block, MqDecoder *mq, Patch *patch, Sample *samples)
{
    const uint64_t whole_column = BIT(STRIPE) - 1;
    uint64_t window = significant_window(patch);
    uint64_t due = patch->inside & ~(window >> CENTRE) & ~patch->visited;
    if (!due)
        return;
    if (!window && due == whole_column * EVERY_COLUMN &&
        mq_skip_zeros(mq, block->contexts[CONTEXT_RUN], PATCH_WIDTH))
        return;
    View view = open_patch(patch, window, samples);
    do {
        int place = __builtin_ctzll(due);
        /* A whole column with nothing significant round it is coded as a run. */
        uint64_t around = view.significant >> place & (BIT(3 * COLUMN) - 1);
        uint64_t not_due = ~due >> place & whole_column;
        if (!(around | not_due)) {
            int row = decode_run(block, mq);
            due &= ~(uint64_t)1 << (place + row);
            if (row < STRIPE)
                become_significant(block, mq, &view, place + row);
            continue;
        }
        due &= due - 1;
        if (decode_zero(block, mq, &view, place))
            become_significant(block, mq, &view, place);
    } while (due);
    close_patch(patch, view);
}

typedef void PatchPass(Block *block, MqDecoder *mq, Patch *patch, Sample *samples);

MQ_INLINE void scan(Block *block, MqDecoder *decoder, PatchPass *pass)
{
    MqDecoder mq = *decoder;
    for (int stripe = 0; stripe < block->stripes; stripe++) {
        Patch *patch = &block->patches[(stripe + 1) * PATCH_PITCH];
        Sample *samples = block->samples + stripe * STRIPE * block->width;
        for (Patch *end = patch + block->across; patch < end; patch++, samples += PATCH_WIDTH)
            pass(block, &mq, patch, samples);
    }
    *decoder = mq;
}

static void propagate(Block *block, MqDecoder *mq)
{
    block->bit /= 2;
    scan(block, mq, propagate_in);
}

static void refine(Block *block, MqDecoder *mq)
{
    scan(block, mq, refine_in);
}

static void clean_up(Block *block, MqDecoder *mq)
{
    scan(block, mq, clean_up_in);
}

static void lay_out(Block *block, const BlockJob *job)
{
    block->width = job->width;
    block->across = (job->width + PATCH_WIDTH - 1) / PATCH_WIDTH;
    block->stripes = (job->height + STRIPE - 1) / STRIPE;
    for (int place = 0; place < PLACE_COUNT; place++)
        block->offsets[place] = (uint8_t)(place % COLUMN * job->width + place / COLUMN);
    memset(block->patches, 0, (size_t)(block->stripes + 2) * PATCH_PITCH * sizeof(Patch));
    for (int stripe = 0; stripe < block->stripes; stripe++) {
        uint64_t rows = (BIT(MIN(job->height - stripe * STRIPE, STRIPE)) - 1) * EVERY_COLUMN;
        for (int i = 0; i < block->across; i++) {
            int columns = MIN(job->width - i * PATCH_WIDTH, PATCH_WIDTH);
            block->patches[(stripe + 1) * PATCH_PITCH + i].inside =
                rows & (BIT(columns * COLUMN) - 1);
        }
    }
}

/* Nothing is significant before the top plane, so that has only its last pass. */
static void decode_block(const BlockJob *job, Sample *samples)
{
    static void (*const passes[])(Block *, MqDecoder *) = {clean_up, propagate, refine};
    Block block;
    block.mq = job->tables->mq;
    block.sign = job->tables->sign;
    block.zero = job->tables->zero + job->orientation * ORIENTATION_PITCH;
    memcpy(block.contexts, job->tables->mq.first, sizeof block.contexts);
    block.bit = (uint32_t)1 << job->planes;
    block.samples = memset(samples, 0, (size_t)job->width * (size_t)job->height * sizeof *samples);
    lay_out(&block, job);
    MqDecoder mq = mq_start(&block.source, job->codeword);
    for (int pass = 0; pass < MIN(job->passes, 3 * job->planes - 2); pass++)
        passes[pass % 3](&block, &mq);
}

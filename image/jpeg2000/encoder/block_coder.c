/*
 * The blocks that hold anything wait in one queue, the longest first, so that the lanes of a vector
 * coder end together. Each task runs a coder, which takes a block whenever it has room for one.
 */
#include "image/jpeg2000/encoder/block_coder.h"

#include <stdatomic.h>

#include "image/jpeg2000/encoder/coefficients.h"

enum {
    LEAST_BLOCKS_FOR_A_TASK = 128, /* with fewer, the lanes would be idle too often */
    MOST_BLOCKS_FOR_A_TASK = 512,  /* the pool looks at deadlines and turns between tasks */
};

typedef struct {
    const Band *band;
    int index;
    int work; /* about how many decisions it has */
} Waiting;

typedef struct {
    const EncoderKernels *kernels;
    Waiting *blocks;
    size_t count;
    atomic_size_t taken;
    Arena **arenas; /* one for each task */
} Queue;

typedef struct {
    Quantised quantised;
    Queue *queue;
    size_t taken;
} Task;

static CodeBlock *next_block(void *context, Decisions *decisions)
{
    Task *task = context;
    Queue *queue = task->queue;
    while (task->taken < MOST_BLOCKS_FOR_A_TASK) {
        task->taken++;
        size_t place = atomic_fetch_add(&queue->taken, 1);
        if (place >= queue->count)
            break;
        Waiting block = queue->blocks[place];
        if (coefficients_quantise(&task->quantised, block.band, block.index, queue->kernels)) {
            queue->kernels->list_decisions(decisions, &task->quantised);
            return &block.band->blocks[block.index];
        }
    }
    return NULL;
}

static void run_task(void *context, size_t index)
{
    Queue *queue = context;
    Task task = {.queue = queue};
    if (atomic_load(&queue->taken) < queue->count)
        queue->kernels->code_decisions(&(MqSupply){next_block, &task, queue->arenas[index]});
}

static void enqueue_band(Queue *queue, Arena *arena, Band *band)
{
    int area = band_block_size(band) * band_block_size(band);
    band->blocks = arena_alloc(arena, (size_t)band_block_count(band), sizeof(CodeBlock));
    for (int i = 0; i < band_block_count(band); i++) {
        int planes = coefficients_most_planes(band, i);
        if (planes > 0)
            *ARENA_APPEND(arena, queue->blocks, queue->count) = (Waiting){band, i, planes * area};
    }
}

static int compare_work(const void *a, const void *b)
{
    return ((const Waiting *)b)->work - ((const Waiting *)a)->work;
}

bool block_coder_tile(Tile *tile, Arena *arena, const EncoderKernels *kernels, Pool *pool)
{
    Queue queue = {.kernels = kernels};
    for (Component *component = tile->components; component < tile->components + IMAGE_RGBAM;
         component++)
        for (int b = 0; b < component_band_count(component); b++)
            enqueue_band(&queue, arena, &component->bands[b]);
    if (queue.count == 0)
        return true;
    qsort(queue.blocks, queue.count, sizeof *queue.blocks, compare_work);

    size_t needed = (queue.count + MOST_BLOCKS_FOR_A_TASK - 1) / MOST_BLOCKS_FOR_A_TASK;
    size_t task_count = MAX(needed, queue.count / LEAST_BLOCKS_FOR_A_TASK);
    queue.arenas = arena_alloc(arena, task_count, sizeof(Arena *));
    for (size_t i = 0; i < task_count; i++) {
        queue.arenas[i] = arena_new_scratch(arena);
        arena_keep(arena, queue.arenas[i]);
    }
    return pool_for(pool, task_count, run_task, &queue);
}

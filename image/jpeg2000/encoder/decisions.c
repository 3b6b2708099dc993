#include "image/jpeg2000/encoder/decisions.h"

#include <assert.h>
#include <string.h>

/*
 * A coefficient has at most one decision in each plane, and one sign. A column's run ends at most
 * once, and that takes two decisions more.
 */
static size_t most_decisions(const Quantised *quantised)
{
    size_t area = (size_t)quantised->size * (size_t)quantised->size;
    size_t planes = (size_t)quantised->planes;
    return area * (planes + 1) + 2 * area / STRIPE + planes * DECISION_CHUNK;
}

uint8_t *decisions_start(Decisions *decisions, const Quantised *quantised)
{
    assert(quantised->planes <= MOST_PLANES && quantised->size <= BLOCK_SIZE);
    decisions->plane_count = 0;
    decisions->list.size = 0;
    return buffer_reserve(&decisions->list, most_decisions(quantised) + DECISION_SLACK);
}

uint8_t *decisions_end_plane(Decisions *decisions, uint8_t *end)
{
    Buffer *list = &decisions->list;
    size_t count = (size_t)(end - list->data);
    assert(count + DECISION_SLACK <= list->capacity);
    memset(end, DECISION_IDLE, DECISION_CHUNK);
    list->size = (count + DECISION_CHUNK - 1) / DECISION_CHUNK * DECISION_CHUNK;
    decisions->ends[decisions->plane_count++] = list->size;
    return list->data + list->size;
}

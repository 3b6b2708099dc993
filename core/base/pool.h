/*
 * Worker threads, and one way to use them: a parallel loop.
 *
 * A loop started from outside the pool runs on the workers alone, in order of arrival. A loop
 * started by a task runs on that task's worker, helped by workers that have nothing else to do.
 * So one request spreads over every core, while under load each worker keeps to its own task.
 */
#pragma once

#include "core/base/arena.h"

typedef struct Pool Pool;
typedef void PoolTask(void *context, size_t index);

/* With 0 workers, one for each CPU that the process may use. */
Pool *pool_new(Arena *arena, size_t workers);
size_t pool_size(const Pool *pool);

/* Runs task(context, 0 .. count - 1) and returns when all have ended. No pool: runs them here. */
void pool_for(Pool *pool, size_t count, PoolTask *task, void *context);

/*
 * The same, for short tasks that wait for nothing. A worker takes on no other loop's task until
 * they have ended, so it may hold what such a task could wait for.
 */
void pool_for_leaves(Pool *pool, size_t count, PoolTask *task, void *context);

/* As pool_for(), but tasks that have not started by the deadline never do. Then it returns false.
 */
bool pool_for_until(Pool *pool, size_t count, PoolTask *task, void *context, double deadline);

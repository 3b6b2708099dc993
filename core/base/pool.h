/*
 * Worker threads, and one way to use them: a parallel loop.
 *
 * A loop started from outside the pool is a turn, with a deadline. A loop started by a task is part
 * of that task's turn. It runs on the task's thread, helped by workers that have nothing else to
 * do. So one request spreads over every core, while under load each worker keeps to its own task.
 *
 * Turns are served in order of arrival until one has lasted POOL_LONG_TURN. From then on it has
 * one thread, and more only if no other turn wants them. When every worker has spent that long on
 * one task, the callers that wait run their own tasks, as many of them as the pool has spare seats.
 */
#pragma once

#include "core/base/arena.h"
#include "core/base/error.h"

#define POOL_LONG_TURN 0.25 /* seconds */

typedef struct Pool Pool;
typedef void PoolTask(void *context, size_t index);

/* With 0 workers, one for each CPU that the process may use. */
Pool *pool_new(Arena *arena, size_t workers);
void pool_add_spare_seats(Pool *pool, size_t count);
size_t pool_size(const Pool *pool); /* its workers */

/*
 * Runs task(context, 0 .. count - 1) and returns when all have ended. No pool: runs them here.
 * Tasks that have not started by their turn's deadline never do, and then it returns false.
 */
bool pool_for(Pool *pool, size_t count, PoolTask *task, void *context);

/*
 * The same, for short tasks that wait for nothing. Its thread takes on no other loop's task until
 * they have ended, so it may hold what such a task could wait for.
 */
bool pool_for_leaves(Pool *pool, size_t count, PoolTask *task, void *context);

/* As pool_for(), for a new turn with that deadline. */
bool pool_for_until(Pool *pool, size_t count, PoolTask *task, void *context, double deadline);

/* That of the turn which this thread works for, or CLOCK_NEVER. */
double pool_deadline(void);

/* Sets the error for work that was cut short by it, and returns false. */
bool pool_fail_late(Error *err);

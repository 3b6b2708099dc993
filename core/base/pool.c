#include "core/base/pool.h"

#include <sched.h>
#include <stdbool.h>
#include <sys/queue.h>

#include "core/base/clock.h"
#include "core/base/thread.h"

typedef struct Loop {
    TAILQ_ENTRY(Loop) link;
    struct Loops *queue;
    PoolTask *task;
    void *context;
    size_t count, started, ended;
    bool has_leaves; /* its worker helps with no other loop */
    pthread_cond_t *on_end;
} Loop;

struct Pool {
    pthread_mutex_t lock;
    pthread_cond_t changed;               /* workers wait here */
    TAILQ_HEAD(Loops, Loop) outer, inner; /* loops with tasks not yet started */
    bool stopping;
    size_t size;
    pthread_t workers[];
};

/* Called, and returns, with the lock held. */
static void run_one(Pool *pool, Loop *loop)
{
    size_t index = loop->started++;
    if (loop->started == loop->count)
        TAILQ_REMOVE(loop->queue, loop, link);
    pthread_mutex_unlock(&pool->lock);
    loop->task(loop->context, index);
    pthread_mutex_lock(&pool->lock);
    if (++loop->ended == loop->count)
        pthread_cond_broadcast(loop->on_end);
}

static void *work(void *argument)
{
    Pool *pool = argument;
    pthread_mutex_lock(&pool->lock);
    while (!pool->stopping) {
        Loop *loop = TAILQ_FIRST(TAILQ_EMPTY(&pool->outer) ? &pool->inner : &pool->outer);
        if (loop)
            run_one(pool, loop);
        else
            pthread_cond_wait(&pool->changed, &pool->lock);
    }
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

static size_t usable_cpus(void)
{
    cpu_set_t cpus;
    return sched_getaffinity(0, sizeof cpus, &cpus) == 0 ? (size_t)CPU_COUNT(&cpus) : 1;
}

static void stop(void *self)
{
    Pool *pool = self;
    pthread_mutex_lock(&pool->lock);
    pool->stopping = true;
    pthread_cond_broadcast(&pool->changed);
    pthread_mutex_unlock(&pool->lock);
    for (size_t i = 0; i < pool->size; i++)
        pthread_join(pool->workers[i], NULL);
    pthread_cond_destroy(&pool->changed);
    pthread_mutex_destroy(&pool->lock);
}

Pool *pool_new(Arena *arena, size_t workers)
{
    workers = workers ? workers : usable_cpus();
    Pool *pool = arena_alloc(arena, 1, sizeof *pool + workers * sizeof(pthread_t));
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->changed, NULL);
    TAILQ_INIT(&pool->outer);
    TAILQ_INIT(&pool->inner);
    for (; pool->size < workers; pool->size++)
        if (thread_start(&pool->workers[pool->size], "kiln-worker", work, pool) != 0)
            break;
    arena_defer(arena, stop, pool);
    return pool;
}

size_t pool_size(const Pool *pool)
{
    return pool->size;
}

static bool on_worker(const Pool *pool)
{
    for (size_t i = 0; i < pool->size; i++)
        if (pthread_equal(pool->workers[i], pthread_self()))
            return true;
    return false;
}

static void start(Pool *pool, Loop *loop, struct Loops *queue, pthread_cond_t *on_end)
{
    loop->queue = queue;
    loop->on_end = on_end;
    TAILQ_INSERT_TAIL(queue, loop, link);
    pthread_cond_broadcast(&pool->changed);
}

/* While helpers finish its loop, a worker helps in turn, but takes on no second outer task. */
static void run_inner(Pool *pool, Loop *loop)
{
    start(pool, loop, &pool->inner, &pool->changed);
    while (loop->ended < loop->count) {
        Loop *other = loop->has_leaves ? NULL : TAILQ_FIRST(&pool->inner);
        Loop *next = loop->started < loop->count ? loop : other;
        if (next)
            run_one(pool, next);
        else
            pthread_cond_wait(&pool->changed, &pool->lock);
    }
}

static void run_outer(Pool *pool, Loop *loop, double deadline)
{
    pthread_cond_t ended;
    thread_condition_init(&ended);
    start(pool, loop, &pool->outer, &ended);
    while (loop->ended < loop->count) {
        bool all_started = loop->started == loop->count;
        bool in_time = thread_wait(&ended, &pool->lock, all_started ? CLOCK_NEVER : deadline);
        if (!in_time && loop->started < loop->count) {
            TAILQ_REMOVE(loop->queue, loop, link);
            loop->count = loop->started;
        }
    }
    pthread_cond_destroy(&ended);
}

static bool run(Pool *pool, Loop loop, double deadline)
{
    size_t count = loop.count;
    if (!pool || pool->size == 0 || count == 0) {
        for (size_t i = 0; i < count; i++)
            loop.task(loop.context, i);
        return true;
    }
    pthread_mutex_lock(&pool->lock);
    if (on_worker(pool))
        run_inner(pool, &loop);
    else
        run_outer(pool, &loop, deadline);
    pthread_mutex_unlock(&pool->lock);
    return loop.count == count;
}

bool pool_for_until(Pool *pool, size_t count, PoolTask *task, void *context, double deadline)
{
    return run(pool, (Loop){.task = task, .context = context, .count = count}, deadline);
}

void pool_for(Pool *pool, size_t count, PoolTask *task, void *context)
{
    pool_for_until(pool, count, task, context, CLOCK_NEVER);
}

void pool_for_leaves(Pool *pool, size_t count, PoolTask *task, void *context)
{
    run(pool, (Loop){.task = task, .context = context, .count = count, .has_leaves = true},
        CLOCK_NEVER);
}

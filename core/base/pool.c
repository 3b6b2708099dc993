#include "core/base/pool.h"

#include <sched.h>
#include <stdbool.h>
#include <sys/queue.h>

#include "core/base/clock.h"
#include "core/base/thread.h"

/* Nothing signals that a turn has become long, so a waiting caller looks this often. */
#define GLANCE (POOL_LONG_TURN / 4)

typedef struct {
    Pool *pool;
    double deadline;
    double long_from; /* CLOCK_NEVER until its first task starts */
    size_t running;   /* of its outer loop's tasks */
} Turn;

typedef struct Loop {
    TAILQ_ENTRY(Loop) link;
    struct Loops *queue;
    Turn *turn;
    PoolTask *task;
    void *context;
    size_t count, started, ended;
    bool has_leaves; /* its thread helps with no other loop */
    pthread_cond_t *on_end;
} Loop;

typedef struct {
    Pool *pool;
    pthread_t thread;
    double stuck_from; /* when its task will have lasted long; CLOCK_NEVER while it is idle */
} Worker;

struct Pool {
    pthread_mutex_t lock;
    pthread_cond_t changed;               /* workers wait here */
    TAILQ_HEAD(Loops, Loop) outer, inner; /* loops with tasks not yet started */
    bool stopping;
    size_t free_seats;
    size_t size;
    Worker workers[];
};

static _Thread_local Turn *own_turn;

/* Up to run_outer(), every function but work() is called, and returns, with the lock held. */

static void drop_rest(Loop *loop)
{
    TAILQ_REMOVE(loop->queue, loop, link);
    loop->count = loop->started;
}

static void call_task(Pool *pool, Loop *loop)
{
    Turn *turn = loop->turn;
    size_t index = loop->started++;
    if (loop->started == loop->count)
        TAILQ_REMOVE(loop->queue, loop, link);
    size_t is_outer = loop->queue == &pool->outer;
    turn->running += is_outer;
    Turn *before = own_turn;
    own_turn = turn;
    pthread_mutex_unlock(&pool->lock);
    loop->task(loop->context, index);
    pthread_mutex_lock(&pool->lock);
    own_turn = before;
    turn->running -= is_outer;
    loop->ended++;
}

static void run_one(Pool *pool, Loop *loop)
{
    double now = clock_seconds();
    loop->turn->long_from = MIN(loop->turn->long_from, now + POOL_LONG_TURN);
    if (now < loop->turn->deadline)
        call_task(pool, loop);
    else
        drop_rest(loop);
    if (loop->ended == loop->count)
        pthread_cond_broadcast(loop->on_end);
}

static bool is_long(const Turn *turn)
{
    return clock_seconds() >= turn->long_from;
}

static Loop *first_deserving(const struct Loops *queue)
{
    Loop *loop = TAILQ_FIRST(queue);
    while (loop && loop->turn->running > 0 && is_long(loop->turn))
        loop = TAILQ_NEXT(loop, link);
    return loop;
}

static Loop *choose_loop(const Pool *pool)
{
    Loop *loop = first_deserving(&pool->outer);
    loop = loop ? loop : first_deserving(&pool->inner);
    loop = loop ? loop : TAILQ_FIRST(&pool->outer);
    return loop ? loop : TAILQ_FIRST(&pool->inner);
}

static void *work(void *argument)
{
    Worker *worker = argument;
    Pool *pool = worker->pool;
    pthread_mutex_lock(&pool->lock);
    while (!pool->stopping) {
        Loop *loop = choose_loop(pool);
        worker->stuck_from = loop ? clock_seconds() + POOL_LONG_TURN : CLOCK_NEVER;
        if (loop)
            run_one(pool, loop);
        else
            pthread_cond_wait(&pool->changed, &pool->lock);
    }
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

static void start(Pool *pool, Loop *loop, struct Loops *queue, pthread_cond_t *on_end)
{
    loop->queue = queue;
    loop->on_end = on_end;
    TAILQ_INSERT_TAIL(queue, loop, link);
    pthread_cond_broadcast(&pool->changed);
}

/* Another turn's task could keep this turn waiting for long. */
static Loop *first_of_turn(const Pool *pool, const Turn *turn)
{
    Loop *loop = TAILQ_FIRST(&pool->inner);
    while (loop && loop->turn != turn)
        loop = TAILQ_NEXT(loop, link);
    return loop;
}

/* While helpers finish its loop, a thread helps in turn, but takes on no second outer task. */
static void run_inner(Pool *pool, Loop *loop)
{
    start(pool, loop, &pool->inner, &pool->changed);
    while (loop->ended < loop->count) {
        Loop *next = loop->started < loop->count ? loop : NULL;
        if (!next && !loop->has_leaves)
            next = first_of_turn(pool, loop->turn);
        if (next)
            run_one(pool, next);
        else
            pthread_cond_wait(&pool->changed, &pool->lock);
    }
}

/* A worker that still finishes tasks, however slowly, will soon come to the waiting turn. */
static bool may_take_seat(const Pool *pool, const Turn *turn)
{
    double now = clock_seconds();
    for (size_t i = 0; i < pool->size; i++)
        if (now < pool->workers[i].stuck_from)
            return false;
    return pool->free_seats > 0 && turn->running == 0;
}

static void run_outer(Pool *pool, Loop *loop)
{
    pthread_cond_t ended;
    thread_condition_init(&ended);
    start(pool, loop, &pool->outer, &ended);
    double deadline = loop->turn->deadline;
    while (loop->ended < loop->count) {
        if (loop->started == loop->count) {
            pthread_cond_wait(&ended, &pool->lock);
        } else if (clock_seconds() >= deadline) {
            drop_rest(loop);
        } else if (may_take_seat(pool, loop->turn)) {
            pool->free_seats--;
            run_one(pool, loop);
            pool->free_seats++;
        } else {
            thread_wait(&ended, &pool->lock, MIN(deadline, clock_seconds() + GLANCE));
        }
    }
    pthread_cond_destroy(&ended);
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
        pthread_join(pool->workers[i].thread, NULL);
    pthread_cond_destroy(&pool->changed);
    pthread_mutex_destroy(&pool->lock);
}

Pool *pool_new(Arena *arena, size_t workers)
{
    workers = workers ? workers : usable_cpus();
    Pool *pool = arena_alloc(arena, 1, sizeof *pool + workers * sizeof(Worker));
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->changed, NULL);
    TAILQ_INIT(&pool->outer);
    TAILQ_INIT(&pool->inner);
    for (; pool->size < workers; pool->size++) {
        Worker *worker = &pool->workers[pool->size];
        worker->pool = pool;
        worker->stuck_from = CLOCK_NEVER;
        if (thread_start(&worker->thread, "kiln-worker", work, worker) != 0)
            break;
    }
    arena_defer(arena, stop, pool);
    return pool;
}

void pool_add_spare_seats(Pool *pool, size_t count)
{
    pthread_mutex_lock(&pool->lock);
    pool->free_seats += count;
    pthread_mutex_unlock(&pool->lock);
}

size_t pool_size(const Pool *pool)
{
    return pool->size;
}

static bool run(Pool *pool, Loop loop, double deadline)
{
    size_t count = loop.count;
    if (!pool || pool->size == 0 || count == 0) {
        for (size_t i = 0; i < count; i++)
            loop.task(loop.context, i);
        return true;
    }
    Turn new_turn = {pool, deadline, CLOCK_NEVER};
    bool is_inner = own_turn && own_turn->pool == pool;
    loop.turn = is_inner ? own_turn : &new_turn;
    pthread_mutex_lock(&pool->lock);
    if (is_inner)
        run_inner(pool, &loop);
    else
        run_outer(pool, &loop);
    pthread_mutex_unlock(&pool->lock);
    return loop.count == count;
}

bool pool_for_until(Pool *pool, size_t count, PoolTask *task, void *context, double deadline)
{
    return run(pool, (Loop){.task = task, .context = context, .count = count}, deadline);
}

bool pool_for(Pool *pool, size_t count, PoolTask *task, void *context)
{
    return pool_for_until(pool, count, task, context, CLOCK_NEVER);
}

bool pool_for_leaves(Pool *pool, size_t count, PoolTask *task, void *context)
{
    Loop loop = {.task = task, .context = context, .count = count, .has_leaves = true};
    return run(pool, loop, CLOCK_NEVER);
}

double pool_deadline(void)
{
    return own_turn ? own_turn->deadline : CLOCK_NEVER;
}

bool pool_fail_late(Error *err)
{
    return FAIL(err, ERROR_BUSY, "the deadline passed before the workers had finished");
}

#include "core/base/gate.h"

#include <sys/queue.h>

#include "core/base/thread.h"

typedef struct Waiter {
    TAILQ_ENTRY(Waiter) link;
    pthread_cond_t may_go;
} Waiter;

struct Gate {
    pthread_mutex_t lock;
    size_t capacity, free;
    TAILQ_HEAD(, Waiter) waiters;
};

static void destroy(void *self)
{
    Gate *gate = self;
    pthread_mutex_destroy(&gate->lock);
}

Gate *gate_new(Arena *arena, size_t capacity)
{
    Gate *gate = ARENA_NEW(arena, Gate);
    pthread_mutex_init(&gate->lock, NULL);
    gate->capacity = gate->free = capacity;
    TAILQ_INIT(&gate->waiters);
    arena_defer(arena, destroy, gate);
    return gate;
}

static void wake_first(Gate *gate)
{
    if (!TAILQ_EMPTY(&gate->waiters))
        pthread_cond_signal(&TAILQ_FIRST(&gate->waiters)->may_go);
}

bool gate_enter(Gate *gate, size_t amount, double deadline)
{
    amount = MIN(amount, gate->capacity);
    Waiter self;
    thread_condition_init(&self.may_go);
    pthread_mutex_lock(&gate->lock);
    TAILQ_INSERT_TAIL(&gate->waiters, &self, link);
    bool in_time = true;
    while (in_time && (TAILQ_FIRST(&gate->waiters) != &self || gate->free < amount))
        in_time = thread_wait(&self.may_go, &gate->lock, deadline);
    TAILQ_REMOVE(&gate->waiters, &self, link);
    if (in_time)
        gate->free -= amount;
    wake_first(gate);
    pthread_mutex_unlock(&gate->lock);
    pthread_cond_destroy(&self.may_go);
    return in_time;
}

void gate_leave(Gate *gate, size_t amount)
{
    pthread_mutex_lock(&gate->lock);
    gate->free += MIN(amount, gate->capacity);
    wake_first(gate);
    pthread_mutex_unlock(&gate->lock);
}

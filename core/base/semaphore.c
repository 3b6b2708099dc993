#include "core/base/semaphore.h"

#include <sys/queue.h>

#include "core/base/thread.h"

typedef struct Waiter {
    TAILQ_ENTRY(Waiter) link;
    pthread_cond_t may_go;
} Waiter;

struct Semaphore {
    pthread_mutex_t lock;
    size_t capacity, free;
    TAILQ_HEAD(, Waiter) waiters;
};

static void destroy(void *self)
{
    Semaphore *semaphore = self;
    pthread_mutex_destroy(&semaphore->lock);
}

Semaphore *semaphore_new(Arena *arena, size_t capacity)
{
    Semaphore *semaphore = ARENA_NEW(arena, Semaphore);
    pthread_mutex_init(&semaphore->lock, NULL);
    semaphore->capacity = semaphore->free = capacity;
    TAILQ_INIT(&semaphore->waiters);
    arena_defer(arena, destroy, semaphore);
    return semaphore;
}

static void wake_first(Semaphore *semaphore)
{
    if (!TAILQ_EMPTY(&semaphore->waiters))
        pthread_cond_signal(&TAILQ_FIRST(&semaphore->waiters)->may_go);
}

bool semaphore_take(Semaphore *semaphore, size_t amount, double deadline)
{
    amount = MIN(amount, semaphore->capacity);
    Waiter self;
    thread_condition_init(&self.may_go);
    pthread_mutex_lock(&semaphore->lock);
    TAILQ_INSERT_TAIL(&semaphore->waiters, &self, link);
    bool in_time = true;
    while (in_time && (TAILQ_FIRST(&semaphore->waiters) != &self || semaphore->free < amount))
        in_time = thread_wait(&self.may_go, &semaphore->lock, deadline);
    TAILQ_REMOVE(&semaphore->waiters, &self, link);
    if (in_time)
        semaphore->free -= amount;
    wake_first(semaphore);
    pthread_mutex_unlock(&semaphore->lock);
    pthread_cond_destroy(&self.may_go);
    return in_time;
}

void semaphore_give(Semaphore *semaphore, size_t amount)
{
    pthread_mutex_lock(&semaphore->lock);
    semaphore->free += MIN(amount, semaphore->capacity);
    wake_first(semaphore);
    pthread_mutex_unlock(&semaphore->lock);
}

/* Threads with small stacks, and waits that end at a deadline. */
#pragma once

#include <pthread.h>
#include <stdbool.h>

enum { THREAD_STACK_SIZE = 1 << 19 };

/* Returns 0, or the reason as an errno. */
int thread_start(pthread_t *thread, const char *name, void *(*run)(void *), void *argument);

void thread_condition_init(pthread_cond_t *condition);

/* As pthread_cond_wait(), for a condition from above. Returns false once the deadline is past. */
bool thread_wait(pthread_cond_t *condition, pthread_mutex_t *lock, double deadline);

/* Something scarce that threads queue for, in order of arrival and each until its deadline. */
#pragma once

#include "core/base/arena.h"

typedef struct Semaphore Semaphore;

Semaphore *semaphore_new(Arena *arena, size_t capacity);

/* Who needs more than the capacity gets all of it, and so is alone. False at the deadline. */
bool semaphore_take(Semaphore *semaphore, size_t amount, double deadline);
void semaphore_give(Semaphore *semaphore, size_t amount);

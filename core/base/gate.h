/* Something scarce that threads queue for, in order of arrival and each until its deadline. */
#pragma once

#include "core/base/arena.h"

typedef struct Gate Gate;

Gate *gate_new(Arena *arena, size_t capacity);

/* Who needs more than the capacity gets all of it, and so is alone. False at the deadline. */
bool gate_enter(Gate *gate, size_t amount, double deadline);
void gate_leave(Gate *gate, size_t amount);

/* The few macros that every module needs. */
#pragma once

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* An empty list may be NULL, and C allows no arithmetic on that, not even adding 0. */
#define END_OF(items, count) ((count) ? (items) + (count) : (items))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define CLAMP(value, low, high) MIN(MAX(value, low), high)

#define KIB ((size_t)1 << 10)
#define MIB ((size_t)1 << 20)

/* Has the compiler check the arguments that follow parameter number `at` against it. */
#define PRINTF_LIKE(at) __attribute__((format(printf, at, (at) + 1)))

/* What every file of unit tests needs. main.c runs them all as one suite. */
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
/* cmocka.h needs those first. */
#include <cmocka.h>

#include "core/base/arena.h"
#include "core/base/error.h"

/* Each test gets an arena, an empty error and the same random numbers. */
typedef struct {
    Arena *arena;
    Error err;
    uint64_t seed;
} Fixture;

void suite_add(const char *name, CMUnitTestFunction test);

#define TEST(name)                                            \
    static void name(Fixture *t);                             \
    static void run_##name(void **state)                      \
    {                                                         \
        name(*state);                                         \
    }                                                         \
    __attribute__((constructor)) static void add_##name(void) \
    {                                                         \
        suite_add(#name, run_##name);                         \
    }                                                         \
    static void name(Fixture *t __attribute__((unused)))

/* Unlike cmocka's assertions, this tells the static analyser that the test stops. */
#define REQUIRE(condition)                                                                 \
    do {                                                                                   \
        if (!(condition)) {                                                                \
            fail_msg("%s (%s)", #condition, t->err.message ? t->err.message : "no error"); \
            abort();                                                                       \
        }                                                                                  \
    } while (0)

uint32_t random_below(Fixture *t, uint32_t limit);
uint8_t *random_bytes(Fixture *t, size_t count);
Bytes from_hex(Fixture *t, const char *hex); /* spaces are skipped */
Uuid uuid_of(const char *text);

void expect_bytes(Bytes actual, Bytes expected);
void expect_error(Fixture *t, ErrorCode code, const char *part_of_message); /* and clears it */

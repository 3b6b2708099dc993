#include <nettle/base16.h>
#include <string.h>

#include "tests/unit/suite.h"

static struct CMUnitTest tests[256];
static size_t test_count;

static int set_up(void **state)
{
    Fixture *t = memory_new(1, sizeof *t);
    *t = (Fixture){.arena = arena_new(), .seed = 1};
    *state = t;
    return 0;
}

static int tear_down(void **state)
{
    Fixture *t = *state;
    error_clear(&t->err);
    arena_free(t->arena);
    free(t);
    return 0;
}

void suite_add(const char *name, CMUnitTestFunction test)
{
    if (test_count == COUNT_OF(tests))
        abort();
    tests[test_count++] = (struct CMUnitTest){name, test, set_up, tear_down, NULL};
}

uint32_t random_below(Fixture *t, uint32_t limit)
{
    t->seed = t->seed * 6364136223846793005U + 1442695040888963407U;
    return (uint32_t)((t->seed >> 32) * limit >> 32);
}

uint8_t *random_bytes(Fixture *t, size_t count)
{
    uint8_t *bytes = arena_alloc(t->arena, count, 1);
    for (size_t i = 0; i < count; i++)
        bytes[i] = (uint8_t)random_below(t, 256);
    return bytes;
}

Bytes from_hex(Fixture *t, const char *hex)
{
    struct base16_decode_ctx context;
    base16_decode_init(&context);
    size_t size = strlen(hex);
    uint8_t *bytes = arena_alloc(t->arena, size, 1);
    assert_true(base16_decode_update(&context, &size, bytes, strlen(hex), hex));
    return (Bytes){bytes, size};
}

Uuid uuid_of(const char *text)
{
    Uuid id = {0};
    assert_true(uuid_parse(bytes_of_string(text), &id));
    return id;
}

void expect_bytes(Bytes actual, Bytes expected)
{
    assert_int_equal(actual.size, expected.size);
    assert_memory_equal(actual.data, expected.data, expected.size);
}

void expect_error(Fixture *t, ErrorCode code, const char *part_of_message)
{
    REQUIRE(t->err.code == code);
    REQUIRE(t->err.message && strstr(t->err.message, part_of_message));
    error_clear(&t->err);
}

int main(int argc, char **argv)
{
    if (argc > 1)
        cmocka_set_test_filter(argv[1]);
    return _cmocka_run_group_tests("kiln", tests, test_count, NULL, NULL) != 0;
}

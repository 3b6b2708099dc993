#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/base/allowance.h"
#include "core/base/blob.h"
#include "core/base/cache.h"
#include "core/base/child.h"
#include "core/base/clock.h"
#include "core/base/cursor.h"
#include "core/base/pool.h"
#include "core/base/semaphore.h"
#include "tests/unit/suite.h"

TEST(cursor_gives_zeros_past_the_end_and_says_so)
{
    Cursor in = {.rest = from_hex(t, "01 02 03")};
    assert_int_equal(cursor_be(&in, 2), 0x0102);
    assert_false(in.overrun);
    assert_int_equal(cursor_take(&in, 2).size, 0);
    assert_true(in.overrun);
    assert_int_equal(cursor_le(&in, 4), 0);
}

TEST(uuid_reads_either_case_and_writes_lower)
{
    Uuid id = uuid_of("C228D1CF-4b5d-4BA8-84f4-899a0796aa97");
    assert_string_equal(uuid_text(id).text, "c228d1cf-4b5d-4ba8-84f4-899a0796aa97");
    assert_true(
        uuid_equal(id, (Uuid)UUID_INIT(0xc228d1cf, 0x4b5d, 0x4ba8, 0x84f4, 0x899a0796aa97)));
    assert_false(uuid_parse(BYTES_LITERAL("c228d1cf-4b5d-4ba8-84f4-899a0796aa9g"), &id));
    assert_true(uuid_from_file_name("a/c228d1cf-4b5d-4ba8-84f4-899a0796aa97_texture.jp2", &id));
    assert_false(uuid_from_file_name("c228d1cf-4b5d-4ba8-84f4-899a0796aa970.j2c", &id));
}

TEST(error_lists_each_id_once_and_yields_to_a_graver_one)
{
    error_add_id(&t->err, ERROR_MISSING_TEXTURE, (Uuid){{1}}, "gone");
    error_add_id(&t->err, ERROR_MISSING_TEXTURE, (Uuid){{2}}, "cut");
    error_add_id(&t->err, ERROR_MISSING_TEXTURE, (Uuid){{1}}, "gone");
    assert_int_equal(t->err.id_count, 2);
    Error graver = {0};
    error_set(&graver, ERROR_SYSTEM, "disk");
    error_merge(&t->err, &graver);
    expect_error(t, ERROR_SYSTEM, "disk");
}

static CacheKey key_of(size_t n)
{
    return cache_key_of_id((Uuid){{(uint8_t)n}}, 0);
}

static bool is_cached(Fixture *t, Cache *cache, size_t n)
{
    return shared_give(t->arena, cache_get(cache, key_of(n))) != NULL;
}

TEST(cache_evicts_the_least_recently_used)
{
    Cache *cache = cache_new(t->arena, 25000);
    Blob *blob = shared_give(t->arena, blob_new((Bytes){random_bytes(t, 10000), 10000}));
    cache_put(cache, key_of(1), blob);
    cache_put(cache, key_of(2), blob);
    assert_true(is_cached(t, cache, 1));
    cache_put(cache, key_of(3), blob);
    assert_true(is_cached(t, cache, 1));
    assert_false(is_cached(t, cache, 2));
    assert_true(is_cached(t, cache, 3));
    assert_in_range(cache_stats(cache).bytes, 20000, 25000);
}

static bool make_large(void *made, const size_t *wanted, size_t count, void **values, Error *err)
{
    (void)wanted, (void)count, (void)err;
    static const uint8_t content[10000];
    values[0] = blob_new((Bytes){content, sizeof content});
    ++*(int *)made;
    return true;
}

/* Returns how many of the keys had to be made. */
static int want(Cache *cache, size_t first, size_t end)
{
    int made = 0;
    for (size_t i = first; i < end; i++) {
        CacheKey key = key_of(i);
        void *value;
        cache_gather(cache, &key, 1, &value, (CacheOrder){make_large, &made, CLOCK_NEVER},
                     &(Error){0});
        shared_release(value);
    }
    return made;
}

TEST(cache_gives_what_is_wanted_once_only_a_part_of_its_budget)
{
    Cache *cache = cache_new(t->arena, 100000);
    cache_limit_trials(cache, 25000);
    assert_int_equal(want(cache, 0, 2), 2);
    assert_int_equal(want(cache, 0, 2), 0);
    assert_int_equal(want(cache, 10, 40), 30);
    assert_in_range(cache_stats(cache).bytes, 40000, 45000);
    assert_int_equal(want(cache, 0, 2) + want(cache, 38, 40), 0);
}

TEST(cache_keeps_what_is_wanted_again_after_its_trial)
{
    Cache *cache = cache_new(t->arena, 100000);
    cache_limit_trials(cache, 25000);
    assert_int_equal(want(cache, 0, 8), 8);
    assert_int_equal(want(cache, 0, 8), 6);
    assert_int_equal(want(cache, 0, 8), 0);
}

enum { KEY_COUNT = 6 };

typedef struct {
    Cache *cache;
    atomic_int made, wrong;
} Crowd;

typedef struct {
    Crowd *crowd;
    CacheKey keys[KEY_COUNT];
} Asker;

static bool make_slowly(void *context, const size_t *wanted, size_t count, void **values,
                        Error *err)
{
    (void)err;
    Asker *asker = context;
    usleep(20000);
    for (size_t n = 0; n < count; n++)
        values[wanted[n]] = blob_new((Bytes){asker->keys[wanted[n]].bytes, sizeof(CacheKey)});
    asker->crowd->made += (int)count;
    return true;
}

/* Askers want overlapping keys in different orders, which would deadlock a naive cache. */
static void ask(void *context, size_t index)
{
    Asker asker = {.crowd = context};
    void *values[KEY_COUNT];
    Error err = {0};
    for (size_t i = 0; i < KEY_COUNT; i++)
        asker.keys[i] = key_of((index * 3 + i) % 10);
    cache_gather(asker.crowd->cache, asker.keys, KEY_COUNT, values,
                 (CacheOrder){make_slowly, &asker, CLOCK_NEVER}, &err);
    for (size_t i = 0; i < KEY_COUNT; i++) {
        const Blob *blob = values[i];
        asker.crowd->wrong +=
            !blob || !bytes_equal(blob->bytes, (Bytes){asker.keys[i].bytes, sizeof(CacheKey)});
        shared_release(values[i]);
    }
}

TEST(cache_makes_each_value_once_for_a_crowd)
{
    Crowd crowd = {.cache = cache_new(t->arena, MIB)};
    pool_for(pool_new(t->arena, 8), 16, ask, &crowd);
    assert_int_equal(crowd.made, 10);
    assert_int_equal(crowd.wrong, 0);
}

typedef struct {
    Pool *pool;
    atomic_size_t sum, hogs;
    bool is_cut_short;
} Nest;

static void add_index(void *context, size_t index)
{
    ((Nest *)context)->sum += index;
}

static void start_inner_loop(void *context, size_t index)
{
    (void)index;
    pool_for(((Nest *)context)->pool, 100, add_index, context);
}

TEST(pool_runs_every_task_of_nested_loops_once)
{
    for (size_t workers = 1; workers <= 4; workers++) {
        Nest nest = {.pool = pool_new(t->arena, workers)};
        pool_for(nest.pool, 30, start_inner_loop, &nest);
        assert_int_equal(nest.sum, 30 * 4950);
    }
}

static void dawdle(void *context, size_t index)
{
    (void)index;
    ((Nest *)context)->sum++;
    clock_sleep(0.01);
}

TEST(pool_drops_the_tasks_that_have_not_started_by_the_deadline)
{
    Nest nest = {.pool = pool_new(t->arena, 1)};
    assert_false(pool_for_until(nest.pool, 1000, dawdle, &nest, clock_seconds() + 0.05));
    assert_in_range(nest.sum, 0, 999);
    nest.sum = 0;
    assert_true(pool_for_until(nest.pool, 100, add_index, &nest, clock_seconds() + 600));
    assert_int_equal(nest.sum, 4950);
}

static void start_slow_inner_loop(void *context, size_t index)
{
    (void)index;
    Nest *nest = context;
    nest->is_cut_short = !pool_for_leaves(nest->pool, 1000, dawdle, nest);
}

TEST(pool_ends_inner_loops_at_the_deadline_of_their_turn)
{
    Nest nest = {.pool = pool_new(t->arena, 2)};
    pool_for_until(nest.pool, 1, start_slow_inner_loop, &nest, clock_seconds() + 1);
    assert_true(nest.is_cut_short);
    assert_in_range(nest.sum, 1, 999);
}

/* Holds its worker until another turn's task has run, or gives up after a minute. */
static void hog(void *context, size_t index)
{
    (void)index;
    Nest *nest = context;
    nest->hogs++;
    for (int i = 0; i < 6000 && nest->sum == 0; i++)
        clock_sleep(0.01);
}

static void *start_hogs(void *context)
{
    pool_for(((Nest *)context)->pool, 4, hog, context);
    return NULL;
}

TEST(pool_serves_a_caller_while_a_long_turn_holds_every_worker)
{
    Nest nest = {.pool = pool_new(t->arena, 2)};
    pool_add_spare_seats(nest.pool, 1);
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, start_hogs, &nest), 0);
    while (nest.hogs < 2)
        clock_sleep(0.01);
    bool is_served = pool_for_until(nest.pool, 2, add_index, &nest, clock_seconds() + 30);
    nest.sum++;
    pthread_join(thread, NULL);
    assert_true(is_served);
}

/* Returns the number of the first thing that it could still do, or 0. */
static int try_to_escape(void)
{
    if (child_confine_self() != 0)
        return 1;
    if (open("/dev/null", O_RDONLY | O_CLOEXEC) >= 0)
        return 2;
    if (socket(AF_UNIX, SOCK_STREAM, 0) >= 0)
        return 3;
    return kill(getppid(), 0) == 0 ? 4 : 0;
}

TEST(a_confined_process_can_reach_no_file_socket_or_process)
{
    (void)t;
    pid_t child = fork();
    if (child == 0)
        _exit(try_to_escape());
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
}

TEST(gate_admits_its_capacity_and_a_giant_alone)
{
    Semaphore *gate = semaphore_new(t->arena, 10);
    assert_true(semaphore_take(gate, 6, clock_seconds()));
    assert_false(semaphore_take(gate, 5, clock_seconds() + 0.01));
    assert_true(semaphore_take(gate, 4, clock_seconds()));
    semaphore_give(gate, 6);
    assert_false(semaphore_take(gate, 99, clock_seconds()));
    semaphore_give(gate, 4);
    assert_true(semaphore_take(gate, 99, clock_seconds()));
    assert_false(semaphore_take(gate, 1, clock_seconds()));
}

TEST(allowance_tells_busy_from_too_large_and_counts_towards_the_whole)
{
    Quota whole = {.limit = 100};
    Quota part = {.limit = 50, .whole = &whole};
    Allowance first = {.memory = &part};
    Allowance second = {.memory = &whole};
    Error err = {0};
    assert_true(allowance_charge(&first, 40, &err));
    assert_false(allowance_charge(&second, 61, &err));
    assert_int_equal(err.code, ERROR_BUSY);
    assert_false(allowance_charge(&first, 11, &err));
    assert_int_equal(err.code, ERROR_TOO_LARGE);
    allowance_refund_all(&first);
    assert_int_equal(whole.used, 0);
    error_clear(&err);
}

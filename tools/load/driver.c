#include "tools/load/driver.h"

#include <math.h>
#include <pthread.h>
#include <stdatomic.h>
#include <unistd.h>

#include "core/base/clock.h"
#include "core/base/pool.h"
#include "tools/interrupt.h"
#include "tools/load/seeded.h"

enum { AUDIT_LIMIT = 20000 };

const char *const driver_scenario_names[] = {"login", "change", "fetch", "mix", NULL};

typedef struct {
    const Drive *drive;
    Client **clients;
    size_t resident_count;
    Look *residents;
    double started;
    atomic_uint next;

    pthread_mutex_t lock; /* for what follows */
    Arena *arena;
    DriveResult *result;
    Look *logins; /* the first that were acknowledged */
    size_t login_count;
    double shown;
    Error err;
} Run;

static void settle_residents(void *context, size_t lane)
{
    Run *run = context;
    bool failed = false;
    for (uint32_t n; !failed && !interrupt_has_come() && (n = run->next++) < run->resident_count;) {
        Arena *arena = arena_new();
        Outcome outcome = actions_dress(run->clients[lane], arena, run->drive->wardrobe, n, 0,
                                        &run->residents[n]);
        failed = outcome.failure != NULL;
        pthread_mutex_lock(&run->lock);
        tally_add(&run->result->settling, outcome, 0);
        if (failed && !interrupt_has_come())
            error_set(&run->err, ERROR_SYSTEM, "logging in the first agents: %s", outcome.detail);
        pthread_mutex_unlock(&run->lock);
        arena_free(arena);
    }
}

/* Of twenty actions in the mix, one is a login and two are changes. */
static Scenario kind_of(const Drive *drive, uint32_t index)
{
    if (drive->scenario != SCENARIO_MIX)
        return (Scenario)drive->scenario;
    uint32_t draw = seeded_number(drive->wardrobe->seed, index, UINT32_MAX - 1) % 20;
    return draw < 1 ? SCENARIO_LOGIN : draw < 3 ? SCENARIO_CHANGE : SCENARIO_FETCH;
}

static void record(Run *run, Scenario kind, Outcome outcome, double due, const Look *look)
{
    double now = clock_seconds();
    DriveResult *result = run->result;
    pthread_mutex_lock(&run->lock);
    tally_add(&result->all, outcome, now - due);
    tally_add(&result->by_kind[kind], outcome, now - due);
    if (kind == SCENARIO_LOGIN && !outcome.failure && run->login_count < AUDIT_LIMIT)
        *ARENA_APPEND(run->arena, run->logins, run->login_count) = *look;
    if (now - run->shown > 0.2) {
        run->shown = now;
        fprintf(stderr, "\r%6.1f s: %llu done, %llu failed, p99 %.1f ms\033[K", now - run->started,
                (unsigned long long)result->all.succeeded, (unsigned long long)result->all.failed,
                tally_milliseconds(&result->all, 99));
    }
    pthread_mutex_unlock(&run->lock);
}

static void act(Run *run, Client *client, uint32_t index, double due)
{
    const Wardrobe *wardrobe = run->drive->wardrobe;
    Scenario kind = kind_of(run->drive, index);
    uint32_t fresh = (uint32_t)run->resident_count + index;
    uint32_t choice = seeded_number(wardrobe->seed, index, UINT32_MAX - 2);
    uint32_t resident = (uint32_t)(choice % MAX(run->resident_count, 1));
    Arena *arena = arena_new();
    Look look = {0};
    Outcome outcome = kind == SCENARIO_LOGIN
                          ? actions_dress(client, arena, wardrobe, fresh, 0, &look)
                      : kind == SCENARIO_CHANGE
                          ? actions_dress(client, arena, wardrobe, resident, fresh, &look)
                          : actions_fetch(client, arena, &run->residents[resident], choice >> 16);
    if (!outcome.failure || !interrupt_has_come())
        record(run, kind, outcome, due, &look);
    arena_free(arena);
}

/* Returns false if the run has been interrupted. */
static bool sleep_until(double moment)
{
    const double longest_nap = 0.1;
    for (double left; !interrupt_has_come() && (left = moment - clock_seconds()) > 0;)
        clock_sleep(MIN(left, longest_nap));
    return !interrupt_has_come();
}

/* At a fixed rate an action's time counts from when it was due, however late it could start. */
static void drive_lane(void *context, size_t lane)
{
    Run *run = context;
    const Drive *drive = run->drive;
    double end = run->started + drive->seconds;
    for (uint32_t index; clock_seconds() < end && (index = run->next++) < (uint32_t)drive->count;) {
        double due = drive->rate > 0 ? run->started + index / (double)drive->rate : clock_seconds();
        if (due >= end)
            break;
        if (!sleep_until(due))
            break;
        act(run, run->clients[lane], index, due);
    }
}

/* Gives up once the server stops answering, so that the run stays bounded. */
static void audit_lane(void *context, size_t lane)
{
    Run *run = context;
    double end = clock_seconds() + MAX(run->result->seconds, run->drive->target->timeout);
    for (uint32_t n;
         clock_seconds() < end && !interrupt_has_come() && (n = run->next++) < run->login_count;) {
        Arena *arena = arena_new();
        Outcome outcome = actions_audit(run->clients[lane], arena, &run->logins[n]);
        pthread_mutex_lock(&run->lock);
        if (!outcome.failure)
            run->result->audited++;
        else if (!interrupt_has_come())
            tally_add_errors(&run->result->all, outcome, 1);
        pthread_mutex_unlock(&run->lock);
        arena_free(arena);
    }
}

static void count_unsent(Run *run)
{
    const Drive *drive = run->drive;
    Tally *all = &run->result->all;
    double due = fmin(ceil((double)drive->seconds * drive->rate - 1e-3), drive->count);
    double unsent = drive->rate > 0 ? due - (double)(all->succeeded + all->failed) : 0;
    if (unsent > 0)
        tally_add_errors(all, (Outcome){"not_sent", "due, but no connection came free in time", 0},
                         (uint64_t)unsent);
}

static void in_lanes(Run *run, Pool *pool, size_t lanes, PoolTask *task)
{
    run->next = 0;
    pool_for(pool, lanes, task, run);
}

static void measure(Run *run, size_t lanes)
{
    Pool *pool = pool_new(run->arena, lanes);
    in_lanes(run, pool, MIN(lanes, 2), settle_residents);
    if (run->err.code)
        return;
    run->started = clock_seconds();
    in_lanes(run, pool, lanes, drive_lane);
    run->result->seconds = clock_seconds() - run->started;
    if (!interrupt_has_come())
        count_unsent(run);
    in_lanes(run, pool, lanes, audit_lane);
    run->result->was_interrupted = interrupt_has_come();
}

DriveResult *driver_run(Arena *arena, const Drive *drive, Error *err)
{
    size_t lanes = (size_t)drive->concurrency;
    bool on_terminal = isatty(STDERR_FILENO);
    Run run = {
        .drive = drive,
        .clients = arena_alloc(arena, lanes, sizeof(Client *)),
        .resident_count = drive->scenario == SCENARIO_LOGIN ? 0 : (size_t)drive->agents,
        .residents = arena_alloc(arena, (size_t)drive->agents, sizeof(Look)),
        .lock = PTHREAD_MUTEX_INITIALIZER,
        .arena = arena,
        .result = ARENA_NEW(arena, DriveResult),
        .shown = on_terminal ? 0 : INFINITY,
    };
    tally_start(&run.result->all, arena);
    tally_start(&run.result->settling, arena);
    for (int kind = 0; kind < SCENARIO_MIX; kind++)
        tally_start(&run.result->by_kind[kind], arena);
    for (size_t lane = 0; lane < lanes; lane++)
        run.clients[lane] = client_new(arena, drive->target);

    interrupt_catch();
    const OutfitTextures *textures = &drive->wardrobe->textures;
    if (actions_upload_textures(run.clients[0], textures, &run.err))
        measure(&run, lanes);
    actions_remove_textures(run.clients[0], textures);
    if (on_terminal)
        fputs("\r\033[K", stderr);
    error_merge(err, &run.err);
    return err->code ? NULL : run.result;
}

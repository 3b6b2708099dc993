#include "tools/audit/audit_run.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "core/base/clock.h"
#include "core/base/thread.h"
#include "tools/audit/examination.h"
#include "tools/interrupt.h"

enum { MOST_FAILURES_IN_A_ROW = 10, BAR_WIDTH = 30 };

#define LOOKING_SECONDS 0.02
#define DRAWING_SECONDS 0.2

typedef struct {
    Audit *audit;
    atomic_size_t taken, done, faulty, failures_in_a_row;
    atomic_int working;
    atomic_bool is_stopping;
} Run;

typedef struct {
    Run *run;
    Arena *results;
    pthread_t thread;
} Examiner;

static void count(Run *run, Resident *resident)
{
    /* Stopping cuts the calls under way short, which is no fault of the grid. */
    if (resident->standing == STANDING_UNREAD && run->is_stopping)
        *resident = (Resident){resident->account};
    if (resident->standing == STANDING_UNREAD)
        run->failures_in_a_row++;
    else
        run->failures_in_a_row = 0;
    run->faulty += resident->standing == STANDING_FAULTY;
    run->done++;
}

static bool is_grid_down(const Run *run)
{
    return run->failures_in_a_row >= MOST_FAILURES_IN_A_ROW;
}

static void *examine_residents(void *self)
{
    Examiner *examiner = self;
    Run *run = examiner->run;
    while (!run->is_stopping && !is_grid_down(run)) {
        size_t next = run->taken++;
        if (next >= run->audit->count)
            break;
        examine(run->audit, &run->audit->residents[next], examiner->results);
        count(run, &run->audit->residents[next]);
    }
    run->working--;
    return NULL;
}

static void draw_progress(const Run *run, double seconds)
{
    size_t done = run->done;
    size_t all = run->audit->count;
    char bar[BAR_WIDTH + 1] = {0};
    memset(bar, '.', BAR_WIDTH);
    memset(bar, '#', BAR_WIDTH * done / MAX(all, 1));
    fprintf(stderr, "\r[%s] %zu of %zu, %zu with findings", bar, done, all, (size_t)run->faulty);
    if (done > 0) {
        long left = (long)(seconds * (double)(all - done) / (double)done);
        fprintf(stderr, ", %ld:%02ld left", left / 60, left % 60);
    }
    fputs("\033[K", stderr);
}

static void stop(Run *run, const char *reason)
{
    if (run->is_stopping)
        return;
    run->audit->ending = reason;
    run->is_stopping = true;
    grid_hang_up(run->audit->grid);
}

static void watch(Run *run)
{
    bool shows_progress = isatty(STDERR_FILENO);
    double started = clock_seconds();
    double next_drawing = started;
    while (run->working > 0) {
        if (interrupt_has_come())
            stop(run, "The audit was interrupted.");
        if (shows_progress && clock_seconds() >= next_drawing) {
            draw_progress(run, clock_seconds() - started);
            next_drawing = clock_seconds() + DRAWING_SECONDS;
        }
        clock_sleep(LOOKING_SECONDS);
    }
    if (shows_progress)
        fputs("\r\033[K", stderr);
    if (run->taken < run->audit->count)
        stop(run, "The audit gave up, because the grid had stopped answering.");
}

bool audit_run(Audit *audit, Arena *arena, int examiners, Error *err)
{
    Run run = {.audit = audit};
    Examiner *team = arena_alloc(arena, (size_t)examiners, sizeof *team);
    interrupt_catch();
    int started = 0;
    for (int failure = 0; started < examiners; started++) {
        team[started] = (Examiner){&run, arena_new_scratch(arena)};
        arena_keep(arena, team[started].results);
        run.working++;
        failure =
            thread_start(&team[started].thread, "kiln-audit", examine_residents, &team[started]);
        if (!failure)
            continue;
        run.working--;
        if (started == 0)
            return FAIL(err, ERROR_SYSTEM, "no thread could be started: %s", strerror(failure));
        break;
    }
    watch(&run);
    for (int i = 0; i < started; i++)
        pthread_join(team[i].thread, NULL);
    return true;
}

#include "daemon/http/lane.h"

#include <string.h>

#include "core/base/thread.h"
#include "daemon/process/log.h"

struct Lane {
    pthread_mutex_t lock;
    pthread_cond_t submitted;
    STAILQ_HEAD(, LaneJob) jobs;
    size_t waiting_jobs, idle_threads;
    bool stopping, short_of_threads;
    pthread_t *threads;
    size_t thread_count, most_threads;
};

static void *serve(void *self)
{
    Lane *lane = self;
    pthread_mutex_lock(&lane->lock);
    while (lane->waiting_jobs > 0 || !lane->stopping) {
        LaneJob *job = STAILQ_FIRST(&lane->jobs);
        if (!job) {
            pthread_cond_wait(&lane->submitted, &lane->lock);
            continue;
        }
        STAILQ_REMOVE_HEAD(&lane->jobs, link);
        lane->waiting_jobs--;
        lane->idle_threads--;
        pthread_mutex_unlock(&lane->lock);
        job->run(job->context);
        pthread_mutex_lock(&lane->lock);
        lane->idle_threads++;
    }
    pthread_mutex_unlock(&lane->lock);
    return NULL;
}

static void add_thread(Lane *lane)
{
    int failure = thread_start(&lane->threads[lane->thread_count], "kiln-request", serve, lane);
    if (failure && !lane->short_of_threads)
        log_say("warning", "no more threads could be started for requests: %s", strerror(failure));
    lane->short_of_threads = failure != 0;
    if (failure)
        return;
    lane->thread_count++;
    lane->idle_threads++;
}

bool lane_submit(Lane *lane, LaneJob *job, Error *err)
{
    pthread_mutex_lock(&lane->lock);
    bool needs_thread = lane->waiting_jobs >= lane->idle_threads;
    if (needs_thread && !lane->stopping && lane->thread_count < lane->most_threads)
        add_thread(lane);
    if (lane->stopping) {
        error_set(err, ERROR_UNAVAILABLE, "the daemon is stopping");
    } else if (lane->thread_count == 0) {
        error_set(err, ERROR_UNAVAILABLE, "no thread could be started for the request");
    } else {
        STAILQ_INSERT_TAIL(&lane->jobs, job, link);
        lane->waiting_jobs++;
        pthread_cond_signal(&lane->submitted);
    }
    pthread_mutex_unlock(&lane->lock);
    return !err->code;
}

void lane_stop(Lane *lane)
{
    pthread_mutex_lock(&lane->lock);
    bool was_stopped = lane->stopping;
    lane->stopping = true;
    pthread_cond_broadcast(&lane->submitted);
    pthread_mutex_unlock(&lane->lock);
    for (size_t i = 0; !was_stopped && i < lane->thread_count; i++)
        pthread_join(lane->threads[i], NULL);
}

static void destroy(void *self)
{
    Lane *lane = self;
    lane_stop(lane);
    pthread_cond_destroy(&lane->submitted);
    pthread_mutex_destroy(&lane->lock);
}

Lane *lane_new(Arena *arena, size_t most_threads)
{
    Lane *lane = ARENA_NEW(arena, Lane);
    pthread_mutex_init(&lane->lock, NULL);
    pthread_cond_init(&lane->submitted, NULL);
    STAILQ_INIT(&lane->jobs);
    lane->threads = arena_alloc(arena, most_threads, sizeof *lane->threads);
    lane->most_threads = most_threads;
    arena_defer(arena, destroy, lane);
    return lane;
}

/*
 * Threads that answer requests, in order of arrival. They may block on the store, the grid or the
 * workers. Each kind of request has a lane of its own, so that one kind cannot hold up another.
 */
#pragma once

#include <sys/queue.h>

#include "core/base/arena.h"

typedef enum {
    LANE_API,
    LANE_REFRESH,    /* what reads an outfit from the grid */
    LANE_VIEWERS,    /* bakes that are not in memory */
    LANE_OPERATIONS, /* readiness and metrics */
    LANE_SIZES,      /* what reads an agent's attachments for its height */
    LANE_PORTRAITS,  /* those that the public asks for */
    LANE_COUNT,
    LANE_NONE, /* for routes that never wait */
} LaneName;

typedef struct Lane Lane;

typedef struct LaneJob {
    STAILQ_ENTRY(LaneJob) link;
    void (*run)(void *context);
    void *context;
} LaneJob;

/* Threads are started as they are needed. */
Lane *lane_new(Arena *arena, size_t most_threads);

/* The job must last until it has run. Fails if the lane has stopped, or has no thread at all. */
bool lane_submit(Lane *lane, LaneJob *job, Error *err);

/* Returns when the jobs that were submitted have run. */
void lane_stop(Lane *lane);

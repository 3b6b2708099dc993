/* Time for measuring and for deadlines. */
#pragma once

#include <math.h>
#include <stdint.h>
#include <time.h>

#define CLOCK_NEVER ((double)INFINITY)  /* as a deadline */
#define CLOCK_SECOND ((int64_t)1000000) /* in a timestamp */

/* Seconds since some fixed moment; never goes back. */
static inline double clock_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static inline void clock_sleep(double seconds)
{
    time_t whole = (time_t)seconds;
    struct timespec pause = {whole, (long)((seconds - (double)whole) * 1e9)};
    nanosleep(&pause, NULL);
}

/* Microseconds since 1970, for times that are stored and that other machines read. */
static inline int64_t clock_timestamp(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (int64_t)now.tv_sec * CLOCK_SECOND + now.tv_nsec / 1000;
}

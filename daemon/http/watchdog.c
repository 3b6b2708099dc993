#include "daemon/http/watchdog.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include "core/base/clock.h"
#include "core/base/thread.h"

enum { TICK_MILLISECONDS = 50, LINGER_SECONDS = 5, DROP_SIZE = 1 << 18 };

#define ROUND_SECONDS 0.25

struct Watchdog {
    pthread_t thread;
    atomic_bool stopping;
    pthread_mutex_t lock;
    LIST_HEAD(, Watch) watches;
    double next_round;
    /* Others only append. The watchdog's thread alone changes what is there. */
    struct pollfd lingering[WATCHDOG_MOST_LINGERING];
    double linger_until[WATCHDOG_MOST_LINGERING];
    size_t linger_count;
    uint8_t dropped[DROP_SIZE];
};

static bool has_ended(Watchdog *watchdog, size_t i, double now)
{
    const struct pollfd *entry = &watchdog->lingering[i];
    if (now > watchdog->linger_until[i])
        return true;
    if (!entry->revents)
        return false;
    ssize_t got = recv(entry->fd, watchdog->dropped, DROP_SIZE, MSG_DONTWAIT | MSG_TRUNC);
    return got == 0 || (got < 0 && errno != EAGAIN && errno != EINTR);
}

/* There can be many thousands, so this is not done at every tick. */
static void cut_overdue(Watchdog *watchdog, double now)
{
    Watch *watch;
    LIST_FOREACH (watch, &watchdog->watches, link) {
        if (now > atomic_load(&watch->deadline))
            shutdown(watch->socket, SHUT_RDWR);
    }
    watchdog->next_round = now + ROUND_SECONDS;
}

/* Returns how many sockets linger on. */
static size_t sweep(Watchdog *watchdog, double now)
{
    pthread_mutex_lock(&watchdog->lock);
    if (now >= watchdog->next_round)
        cut_overdue(watchdog, now);
    for (size_t i = watchdog->linger_count; i-- > 0;) {
        if (has_ended(watchdog, i, now)) {
            close(watchdog->lingering[i].fd);
            size_t last = --watchdog->linger_count;
            watchdog->lingering[i] = watchdog->lingering[last];
            watchdog->linger_until[i] = watchdog->linger_until[last];
        }
    }
    size_t count = watchdog->linger_count;
    pthread_mutex_unlock(&watchdog->lock);
    return count;
}

static void *patrol(void *self)
{
    Watchdog *watchdog = self;
    while (!atomic_load(&watchdog->stopping))
        poll(watchdog->lingering, sweep(watchdog, clock_seconds()), TICK_MILLISECONDS);
    sweep(watchdog, INFINITY);
    return NULL;
}

static void stop(void *self)
{
    Watchdog *watchdog = self;
    atomic_store(&watchdog->stopping, true);
    pthread_join(watchdog->thread, NULL);
    pthread_mutex_destroy(&watchdog->lock);
}

Watchdog *watchdog_new(Arena *arena)
{
    Watchdog *watchdog = ARENA_NEW(arena, Watchdog);
    pthread_mutex_init(&watchdog->lock, NULL);
    if (thread_start(&watchdog->thread, "kiln-watchdog", patrol, watchdog) != 0)
        return memory_check(NULL);
    arena_defer(arena, stop, watchdog);
    return watchdog;
}

void watchdog_add(Watchdog *watchdog, Watch *watch)
{
    pthread_mutex_lock(&watchdog->lock);
    LIST_INSERT_HEAD(&watchdog->watches, watch, link);
    pthread_mutex_unlock(&watchdog->lock);
}

void watchdog_remove(Watchdog *watchdog, Watch *watch)
{
    pthread_mutex_lock(&watchdog->lock);
    LIST_REMOVE(watch, link);
    pthread_mutex_unlock(&watchdog->lock);
}

void watchdog_allow(Watch *watch, int seconds)
{
    atomic_store(&watch->deadline,
                 seconds == WATCH_FOR_EVER ? INFINITY : clock_seconds() + seconds);
}

void watchdog_linger(Watchdog *watchdog, int socket)
{
    pthread_mutex_lock(&watchdog->lock);
    int copy =
        watchdog->linger_count < WATCHDOG_MOST_LINGERING ? fcntl(socket, F_DUPFD_CLOEXEC, 0) : -1;
    if (copy >= 0) {
        watchdog->lingering[watchdog->linger_count] = (struct pollfd){.fd = copy, .events = POLLIN};
        watchdog->linger_until[watchdog->linger_count++] = clock_seconds() + LINGER_SECONDS;
    }
    pthread_mutex_unlock(&watchdog->lock);
}

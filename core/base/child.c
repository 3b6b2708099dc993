#include "core/base/child.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <seccomp.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/base/clock.h"

/* The one variable that the program may need in order to start at all. */
static char *library_path(void)
{
    char **variable = environ;
    while (*variable && strncmp(*variable, "LD_LIBRARY_PATH=", strlen("LD_LIBRARY_PATH=")) != 0)
        variable++;
    return *variable;
}

/* That path leads to the running program even after an upgrade has replaced its file. */
static int spawn(const char *role, int socket, pid_t *child)
{
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, socket, STDIN_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
    posix_spawn_file_actions_addclosefrom_np(&actions, STDERR_FILENO + 1);
    char *arguments[] = {program_invocation_name, (char *)role, NULL};
    char *environment[] = {library_path(), NULL};
    int failure = posix_spawn(child, "/proc/self/exe", &actions, NULL, arguments, environment);
    posix_spawn_file_actions_destroy(&actions);
    return failure;
}

bool child_start(const char *role, double deadline, ChildLink *link, Error *err)
{
    int sockets[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, sockets) != 0)
        return FAIL_ERRNO(err, "a child process could not be started");
    *link = (ChildLink){sockets[0], deadline};
    int failure = spawn(role, sockets[1], &link->child);
    close(sockets[1]);
    if (!failure)
        return true;
    close(sockets[0]);
    errno = failure;
    return FAIL_ERRNO(err, "a child process could not be started");
}

/* A process that is dying already keeps the signal that it is dying of. */
int child_end(ChildLink *link)
{
    int status = 0;
    kill(link->child, SIGKILL);
    while (waitpid(link->child, &status, 0) < 0 && errno == EINTR)
        continue;
    close(link->socket);
    return WIFSIGNALED(status) && WTERMSIG(status) != SIGKILL ? WTERMSIG(status) : 0;
}

static bool transfer(const ChildLink *link, short direction, uint8_t *data, size_t size)
{
    while (size > 0) {
        double left = MIN(link->deadline - clock_seconds(), 1);
        if (left <= 0)
            return false;
        poll(&(struct pollfd){link->socket, direction}, 1, (int)(1000 * left) + 1);
        ssize_t done = direction == POLLOUT
                           ? send(link->socket, data, size, MSG_DONTWAIT | MSG_NOSIGNAL)
                           : recv(link->socket, data, size, MSG_DONTWAIT);
        if (done < 0 && (errno == EAGAIN || errno == EINTR))
            continue;
        if (done <= 0)
            return false;
        data += done;
        size -= (size_t)done;
    }
    return true;
}

bool child_send(const ChildLink *link, const void *data, size_t size)
{
    return transfer(link, POLLOUT, (void *)data, size);
}

bool child_receive(const ChildLink *link, void *data, size_t size)
{
    return transfer(link, POLLIN, data, size);
}

ChildLink child_link_to_parent(void)
{
    return (ChildLink){STDIN_FILENO, CLOCK_NEVER};
}

/* The size of the address space, which libraries and sanitizers have filled in part. */
static size_t mapped_bytes(void)
{
    char line[128] = "";
    FILE *file = fopen("/proc/self/statm", "re");
    if (!file)
        return 0;
    size_t pages = fgets(line, sizeof line, file) ? strtoull(line, NULL, 10) : 0;
    fclose(file);
    return pages * (size_t)sysconf(_SC_PAGESIZE);
}

/* A lower limit that the process has inherited stays. */
static bool lower_limit(int resource, rlim_t soft, rlim_t hard)
{
    struct rlimit old;
    if (getrlimit(resource, &old) != 0)
        return false;
    return setrlimit(resource,
                     &(struct rlimit){MIN(soft, old.rlim_cur), MIN(hard, old.rlim_max)}) == 0;
}

bool child_limit_self(size_t bytes, unsigned cpu_seconds)
{
    /* A request to stop goes to the parent too, which ends the child when it sees fit. */
    sigset_t stops;
    sigemptyset(&stops);
    sigaddset(&stops, SIGINT);
    sigaddset(&stops, SIGTERM);
    sigprocmask(SIG_SETMASK, &stops, NULL);
    size_t mapped = mapped_bytes();
    bool ok = mapped > 0;
    ok &= lower_limit(RLIMIT_CORE, 0, 0);
    ok &= lower_limit(RLIMIT_CPU, cpu_seconds, cpu_seconds + 1);
    ok &= lower_limit(RLIMIT_AS, mapped + bytes, mapped + bytes);
    return ok;
}

/* Memory, time, the link to the parent, and the end. Some have other names on other machines. */
static const char *const allowed_calls[] = {
    "brk",
    "mmap",
    "mmap2",
    "munmap",
    "mremap",
    "mprotect",
    "madvise",
    "futex",
    "futex_time64",
    "clock_gettime",
    "clock_gettime64",
    "getrandom",
    "sched_yield",
    "sigaltstack",
    "poll",
    "ppoll",
    "ppoll_time64",
    "recv",
    "recvfrom",
    "send",
    "sendto",
    "getpid",
    "gettid",
    "rt_sigprocmask",
    "rt_sigreturn",
    "restart_syscall",
    "exit",
    "exit_group",
};

static int allow_calls(scmp_filter_ctx filter)
{
    for (size_t i = 0; i < COUNT_OF(allowed_calls); i++) {
        int call = seccomp_syscall_resolve_name(allowed_calls[i]);
        int result =
            call == __NR_SCMP_ERROR ? 0 : seccomp_rule_add(filter, SCMP_ACT_ALLOW, call, 0);
        if (result != 0)
            return result;
    }
    /* For abort(), which signals its own process. */
    return seccomp_rule_add(filter, SCMP_ACT_ALLOW, SCMP_SYS(tgkill), 1,
                            SCMP_A0(SCMP_CMP_EQ, (scmp_datum_t)getpid()));
}

int child_confine_self(void)
{
    scmp_filter_ctx filter = seccomp_init(SCMP_ACT_ERRNO(EPERM));
    if (!filter)
        return ENOSYS;
    seccomp_attr_set(filter, SCMP_FLTATR_API_SYSRAWRC, 1);
    int result = allow_calls(filter);
    if (result == 0)
        result = seccomp_load(filter);
    seccomp_release(filter);
    return -result;
}

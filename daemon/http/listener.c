#include "daemon/http/listener.h"

#include <microhttpd.h>
#include <string.h>
#include <sys/random.h>
#include <unistd.h>

#include "daemon/http/call.h"

typedef struct Connection {
    Watch watch;
    TAILQ_ENTRY(Connection) link;
    bool is_idle; /* it is in the listener's list */
    bool is_counted, is_surplus;
    Call *call; /* the request under way, if any */
    LaneJob job;
    bool has_worked; /* the call has been to its lane */
} Connection;

/* Only the listener's thread touches its connections, and their list and count. */
struct Listener {
    ListenerSetup setup;
    const Config *config;
    struct MHD_Daemon *daemon;
    int quiesced_socket;
    TAILQ_HEAD(, Connection) idle; /* those that have not sent a request's headers; longest first */
    size_t connection_count;
    atomic_size_t in_flight;
    uint64_t next_id;
};

static Connection *connection_of(struct MHD_Connection *connection)
{
    return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
}

static void set_idle(Listener *listener, Connection *connection, bool idle)
{
    if (connection->is_idle)
        TAILQ_REMOVE(&listener->idle, connection, link);
    connection->is_idle = idle && connection->is_counted;
    if (connection->is_idle)
        TAILQ_INSERT_TAIL(&listener->idle, connection, link);
}

static void set_counted(Listener *listener, Connection *connection, bool counted)
{
    int change = counted - connection->is_counted;
    connection->is_counted = counted;
    listener->connection_count += (size_t)change;
    metrics_add(listener->setup.service->metrics, METRIC_CONNECTIONS,
                listener->setup.access ? "listener=\"api\"" : "listener=\"public\"", change);
    set_idle(listener, connection, counted);
}

/* Viewers keep their connections open in case, and open another if they find one closed. */
static void shed_longest_idle(Listener *listener)
{
    Connection *connection = TAILQ_FIRST(&listener->idle);
    if (!connection)
        return;
    set_counted(listener, connection, false);
    shutdown(connection->watch.socket, SHUT_RDWR);
    metrics_count(listener->setup.service->metrics, METRIC_CONNECTIONS_SHED, "");
}

static Connection *accept_connection(Listener *listener, struct MHD_Connection *handle)
{
    size_t most = listener->setup.most_connections;
    if (listener->connection_count == most && !listener->setup.access)
        shed_longest_idle(listener);

    Connection *connection = memory_new(1, sizeof *connection);
    connection->is_surplus = listener->connection_count == most;
    set_counted(listener, connection, !connection->is_surplus);
    connection->watch.socket =
        MHD_get_connection_info(handle, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    watchdog_allow(&connection->watch, connection->is_surplus ? 1 : listener->config->idle_timeout);
    watchdog_add(listener->setup.watchdog, &connection->watch);
    return connection;
}

static void end_call(Listener *listener, Connection *connection, bool delivered)
{
    if (!connection->call)
        return;
    call_end(connection->call, delivered);
    connection->call = NULL;
    connection->has_worked = false;
    atomic_fetch_sub(&listener->in_flight, 1);
}

static void on_connection(void *self, struct MHD_Connection *handle, void **context,
                          enum MHD_ConnectionNotificationCode event)
{
    Listener *listener = self;
    if (event == MHD_CONNECTION_NOTIFY_STARTED) {
        *context = accept_connection(listener, handle);
        return;
    }
    /* A request whose headers never ended is not reported as completed. */
    Connection *connection = *context;
    end_call(listener, connection, false);
    watchdog_remove(listener->setup.watchdog, &connection->watch);
    set_counted(listener, connection, false);
    free(connection);
}

static void *on_request_line(void *self, const char *target, struct MHD_Connection *handle)
{
    Listener *listener = self;
    Connection *connection = connection_of(handle);
    end_call(listener, connection, false);
    connection->call =
        call_new(listener->setup.service, handle, listener->next_id++, target ? target : "");
    atomic_fetch_add(&listener->in_flight, 1);
    if (!connection->is_surplus)
        watchdog_allow(&connection->watch, listener->config->request_timeout);
    return connection->call;
}

static void on_completed(void *self, struct MHD_Connection *handle, void **context,
                         enum MHD_RequestTerminationCode how)
{
    Listener *listener = self;
    Connection *connection = connection_of(handle);
    *context = NULL;
    end_call(listener, connection, how == MHD_REQUEST_TERMINATED_COMPLETED_OK);
    set_idle(listener, connection, true);
    watchdog_allow(&connection->watch, listener->config->idle_timeout);
}

/* From here on the connection waits for its client again, who need not read, so it may be shed. */
static enum MHD_Result respond(Listener *listener, Connection *connection)
{
    set_idle(listener, connection, true);
    bool is_last = connection->is_surplus || atomic_load(&listener->setup.service->draining);
    watchdog_allow(&connection->watch, listener->config->request_timeout);
    return call_respond(connection->call, is_last) ? MHD_YES : MHD_NO;
}

static enum MHD_Result on_headers(Listener *listener, Connection *connection, const char *method,
                                  const char *path)
{
    Call *call = connection->call;
    set_idle(listener, connection, false);
    call_admit(call, listener->setup.routes, listener->setup.access, method, path);
    if (!call->err.code && connection->is_surplus && strcmp(path, "/healthz") != 0)
        error_set(&call->err, ERROR_BUSY, "the limit of %zu connections is reached",
                  listener->setup.most_connections);
    if (!call->err.code || !call_has_body(call))
        return MHD_YES;
    watchdog_linger(listener->setup.watchdog, connection->watch.socket);
    return respond(listener, connection);
}

/* Once it is resumed, the connection is the listener's again, and may end at any moment. */
static void work(void *context)
{
    Connection *connection = context;
    struct MHD_Connection *handle = connection->call->exchange.connection;
    call_work(connection->call);
    MHD_resume_connection(handle);
}

/* When the connection is resumed, the library calls for the end of the request once more. */
static enum MHD_Result on_end_of_request(Listener *listener, Connection *connection)
{
    Call *call = connection->call;
    if (connection->has_worked || !call_begin(call))
        return respond(listener, connection);

    struct MHD_Connection *handle = call->exchange.connection;
    connection->has_worked = true;
    connection->job = (LaneJob){.run = work, .context = connection};
    watchdog_allow(&connection->watch, WATCH_FOR_EVER);
    MHD_suspend_connection(handle);
    Error refusal = {0};
    if (!lane_submit(listener->setup.lanes[call->route->lane], &connection->job, &refusal)) {
        error_merge(&call->err, &refusal);
        MHD_resume_connection(handle);
    }
    return MHD_YES;
}

/* Called for the headers, for each piece of the body, and for the end of the request. */
static enum MHD_Result on_request(void *self, struct MHD_Connection *handle, const char *path,
                                  const char *method, const char *version, const char *data,
                                  size_t *size, void **context)
{
    (void)version, (void)context;
    Listener *listener = self;
    Connection *connection = connection_of(handle);
    if (!connection->call->method)
        return on_headers(listener, connection, method, path);
    if (*size == 0)
        return on_end_of_request(listener, connection);
    call_receive(connection->call, (Bytes){(const uint8_t *)data, *size});
    *size = 0;
    return MHD_YES;
}

/* The library must not be stopped while a connection is suspended. */
static void stop(void *self)
{
    Listener *listener = self;
    for (LaneName lane = 0; lane < LANE_COUNT; lane++)
        lane_stop(listener->setup.lanes[lane]);
    MHD_stop_daemon(listener->daemon);
    if (listener->quiesced_socket >= 0)
        close(listener->quiesced_socket);
}

Listener *listener_start(Arena *arena, ListenerSetup setup, Error *err)
{
    Listener *listener = ARENA_NEW(arena, Listener);
    listener->setup = setup;
    listener->config = setup.service->config;
    listener->quiesced_socket = -1;
    TAILQ_INIT(&listener->idle);
    uint32_t id_prefix;
    if (getrandom(&id_prefix, sizeof id_prefix, 0) < 0)
        id_prefix = (uint32_t)getpid();
    listener->next_id = (uint64_t)id_prefix << 32;

    /* clang-format off */
    listener->daemon = MHD_start_daemon(
        MHD_USE_EPOLL_INTERNAL_THREAD | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL,
        on_request, listener,
        MHD_OPTION_LISTEN_SOCKET, setup.socket,
        MHD_OPTION_CONNECTION_LIMIT, (unsigned)setup.most_connections + LISTENER_SURPLUS_CONNECTIONS,
        MHD_OPTION_CONNECTION_MEMORY_LIMIT, setup.access ? LISTENER_API_BUFFER : LISTENER_VIEWER_BUFFER,
        MHD_OPTION_NOTIFY_CONNECTION, on_connection, listener,
        MHD_OPTION_URI_LOG_CALLBACK, on_request_line, listener,
        MHD_OPTION_NOTIFY_COMPLETED, on_completed, listener,
        MHD_OPTION_END);
    /* clang-format on */
    if (!listener->daemon) {
        error_set(err, ERROR_SYSTEM, "the HTTP server could not be started");
        return NULL;
    }
    arena_defer(arena, stop, listener);
    return listener;
}

/*
 * The listener's thread may still use the descriptor's number, so another socket takes its place.
 * shutdown() would not do: it would end a socket that systemd keeps for the next daemon, too.
 */
void listener_stop_accepting(Listener *listener)
{
    listener->quiesced_socket = MHD_quiesce_daemon(listener->daemon);
    int placeholder = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (placeholder < 0)
        return;
    dup2(placeholder, listener->quiesced_socket);
    close(placeholder);
}

size_t listener_requests_in_flight(const Listener *listener)
{
    return atomic_load(&listener->in_flight);
}

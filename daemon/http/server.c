#include "daemon/http/server.h"

#include <microhttpd.h>
#include <string.h>
#include <sys/random.h>
#include <unistd.h>

#include "daemon/http/call.h"

typedef struct Connection {
    Watch watch;
    TAILQ_ENTRY(Connection) link;
    bool is_idle; /* it is in the server's list */
    bool is_counted, is_surplus;
    Call *call; /* the request under way, if any */
    LaneJob job;
    bool has_worked; /* the call has been to its lane */
} Connection;

/* Only the listener's thread touches its connections, and their list and count. */
struct Server {
    ServerSetup setup;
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

static void set_idle(Server *server, Connection *connection, bool idle)
{
    if (connection->is_idle)
        TAILQ_REMOVE(&server->idle, connection, link);
    connection->is_idle = idle && connection->is_counted;
    if (connection->is_idle)
        TAILQ_INSERT_TAIL(&server->idle, connection, link);
}

static void set_counted(Server *server, Connection *connection, bool counted)
{
    int change = counted - connection->is_counted;
    connection->is_counted = counted;
    server->connection_count += (size_t)change;
    metrics_add(server->setup.service->metrics, METRIC_CONNECTIONS,
                server->setup.access ? "listener=\"api\"" : "listener=\"public\"", change);
    set_idle(server, connection, counted);
}

/* Viewers keep their connections open in case, and open another if they find one closed. */
static void shed_longest_idle(Server *server)
{
    Connection *connection = TAILQ_FIRST(&server->idle);
    if (!connection)
        return;
    set_counted(server, connection, false);
    shutdown(connection->watch.socket, SHUT_RDWR);
    metrics_count(server->setup.service->metrics, METRIC_CONNECTIONS_SHED, "");
}

static Connection *accept_connection(Server *server, struct MHD_Connection *handle)
{
    size_t most = server->setup.most_connections;
    if (server->connection_count == most && !server->setup.access)
        shed_longest_idle(server);

    Connection *connection = memory_new(1, sizeof *connection);
    connection->is_surplus = server->connection_count == most;
    set_counted(server, connection, !connection->is_surplus);
    connection->watch.socket =
        MHD_get_connection_info(handle, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    watchdog_allow(&connection->watch, connection->is_surplus ? 1 : server->config->idle_timeout);
    watchdog_add(server->setup.watchdog, &connection->watch);
    return connection;
}

static void end_call(Server *server, Connection *connection, bool delivered)
{
    if (!connection->call)
        return;
    call_end(connection->call, delivered);
    connection->call = NULL;
    connection->has_worked = false;
    atomic_fetch_sub(&server->in_flight, 1);
}

static void on_connection(void *self, struct MHD_Connection *handle, void **context,
                          enum MHD_ConnectionNotificationCode event)
{
    Server *server = self;
    if (event == MHD_CONNECTION_NOTIFY_STARTED) {
        *context = accept_connection(server, handle);
        return;
    }
    /* A request whose headers never ended is not reported as completed. */
    Connection *connection = *context;
    end_call(server, connection, false);
    watchdog_remove(server->setup.watchdog, &connection->watch);
    set_counted(server, connection, false);
    free(connection);
}

static void *on_request_line(void *self, const char *target, struct MHD_Connection *handle)
{
    Server *server = self;
    Connection *connection = connection_of(handle);
    end_call(server, connection, false);
    connection->call =
        call_new(server->setup.service, handle, server->next_id++, target ? target : "");
    atomic_fetch_add(&server->in_flight, 1);
    if (!connection->is_surplus)
        watchdog_allow(&connection->watch, server->config->request_timeout);
    return connection->call;
}

static void on_completed(void *self, struct MHD_Connection *handle, void **context,
                         enum MHD_RequestTerminationCode how)
{
    Server *server = self;
    Connection *connection = connection_of(handle);
    *context = NULL;
    end_call(server, connection, how == MHD_REQUEST_TERMINATED_COMPLETED_OK);
    set_idle(server, connection, true);
    watchdog_allow(&connection->watch, server->config->idle_timeout);
}

static enum MHD_Result respond(const Server *server, Connection *connection)
{
    bool is_last = connection->is_surplus || atomic_load(&server->setup.service->draining);
    watchdog_allow(&connection->watch, server->config->request_timeout);
    return call_respond(connection->call, is_last) ? MHD_YES : MHD_NO;
}

static enum MHD_Result on_headers(Server *server, Connection *connection, const char *method,
                                  const char *path)
{
    Call *call = connection->call;
    set_idle(server, connection, false);
    call_admit(call, server->setup.routes, server->setup.access, method, path);
    if (!call->err.code && connection->is_surplus && strcmp(path, "/healthz") != 0)
        error_set(&call->err, ERROR_BUSY, "the limit of %zu connections is reached",
                  server->setup.most_connections);
    if (!call->err.code || !call_has_body(call))
        return MHD_YES;
    watchdog_linger(server->setup.watchdog, connection->watch.socket);
    return respond(server, connection);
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
static enum MHD_Result on_end_of_request(Server *server, Connection *connection)
{
    Call *call = connection->call;
    if (connection->has_worked || !call_begin(call))
        return respond(server, connection);

    struct MHD_Connection *handle = call->exchange.connection;
    connection->has_worked = true;
    connection->job = (LaneJob){.run = work, .context = connection};
    watchdog_allow(&connection->watch, WATCH_FOR_EVER);
    MHD_suspend_connection(handle);
    Error refusal = {0};
    if (!lane_submit(server->setup.lanes[call->route->lane], &connection->job, &refusal)) {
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
    Server *server = self;
    Connection *connection = connection_of(handle);
    if (!connection->call->method)
        return on_headers(server, connection, method, path);
    if (*size == 0)
        return on_end_of_request(server, connection);
    call_receive(connection->call, (Bytes){(const uint8_t *)data, *size});
    *size = 0;
    return MHD_YES;
}

/* The library must not be stopped while a connection is suspended. */
static void stop(void *self)
{
    Server *server = self;
    for (LaneName lane = 0; lane < LANE_COUNT; lane++)
        lane_stop(server->setup.lanes[lane]);
    MHD_stop_daemon(server->daemon);
    if (server->quiesced_socket >= 0)
        close(server->quiesced_socket);
}

Server *server_start(Arena *arena, ServerSetup setup, Error *err)
{
    Server *server = ARENA_NEW(arena, Server);
    server->setup = setup;
    server->config = setup.service->config;
    server->quiesced_socket = -1;
    TAILQ_INIT(&server->idle);
    uint32_t id_prefix;
    if (getrandom(&id_prefix, sizeof id_prefix, 0) < 0)
        id_prefix = (uint32_t)getpid();
    server->next_id = (uint64_t)id_prefix << 32;

    /* clang-format off */
    server->daemon = MHD_start_daemon(
        MHD_USE_EPOLL_INTERNAL_THREAD | MHD_ALLOW_SUSPEND_RESUME, 0, NULL, NULL,
        on_request, server,
        MHD_OPTION_LISTEN_SOCKET, setup.socket,
        MHD_OPTION_CONNECTION_LIMIT, (unsigned)setup.most_connections + SERVER_SURPLUS_CONNECTIONS,
        MHD_OPTION_CONNECTION_MEMORY_LIMIT, setup.access ? SERVER_API_BUFFER : SERVER_VIEWER_BUFFER,
        MHD_OPTION_NOTIFY_CONNECTION, on_connection, server,
        MHD_OPTION_URI_LOG_CALLBACK, on_request_line, server,
        MHD_OPTION_NOTIFY_COMPLETED, on_completed, server,
        MHD_OPTION_END);
    /* clang-format on */
    if (!server->daemon) {
        error_set(err, ERROR_SYSTEM, "the HTTP server could not be started");
        return NULL;
    }
    arena_defer(arena, stop, server);
    return server;
}

/*
 * The listener's thread may still use the descriptor's number, so another socket takes its place.
 * shutdown() would not do: it would end a socket that systemd keeps for the next daemon, too.
 */
void server_stop_accepting(Server *server)
{
    server->quiesced_socket = MHD_quiesce_daemon(server->daemon);
    int placeholder = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (placeholder < 0)
        return;
    dup2(placeholder, server->quiesced_socket);
    close(placeholder);
}

size_t server_requests_in_flight(const Server *server)
{
    return atomic_load(&server->in_flight);
}

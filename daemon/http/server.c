#include "daemon/http/server.h"

#include <microhttpd.h>
#include <string.h>
#include <sys/random.h>
#include <unistd.h>

#include "core/base/clock.h"
#include "daemon/http/problem.h"
#include "daemon/log.h"

enum {
    /* Connections past the limit that are still accepted, to be told to come back. */
    SURPLUS_CONNECTIONS = 256,
    THREAD_STACK_SIZE = 1 << 20,
};

struct Server {
    ServerSetup setup;
    const Config *config;
    struct MHD_Daemon *daemon;
    int quiesced_socket;
    Quota connections;
    atomic_size_t in_flight;
    uint32_t id_prefix;
    atomic_uint next_id;
};

typedef struct {
    Watch watch;
    bool surplus;
    struct Call *call; /* the request under way, if any */
} Connection;

typedef struct Call {
    Exchange exchange;
    Connection *connection;
    double started;
    const char *method; /* NULL until the headers have arrived */
    const char *path, *peer;
    const Route *route;
    Buffer body;
    size_t received;
    Error err;
} Call;

static Connection *connection_of(struct MHD_Connection *connection)
{
    return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
}

static void record(Server *server, const Call *call, bool delivered)
{
    const Exchange *exchange = &call->exchange;
    Metrics *metrics = server->setup.service->metrics;
    double seconds = clock_seconds() - call->started;
    const char *route =
        arena_printf(exchange->arena, "route=\"%s\"", call->route ? call->route->pattern : "none");
    metrics_observe(metrics, METRIC_REQUEST_SECONDS, route, seconds);
    metrics_count(metrics, METRIC_REQUESTS,
                  arena_printf(exchange->arena, "%s,status=\"%u\"", route, exchange->status));
    if (call->err.code)
        metrics_count(metrics, METRIC_ERRORS,
                      arena_printf(exchange->arena, "code=\"%s\"", problem_code(call->err.code)));

    bool our_fault =
        exchange->status >= MHD_HTTP_INTERNAL_SERVER_ERROR && call->err.code != ERROR_BUSY;
    if (!server->config->log_requests && !our_fault)
        return;
    Buffer line = {0};
    log_add_field(&line, "method", call->method ? call->method : "");
    log_add_field(&line, "path", call->path);
    buffer_printf(&line, " status=%u bytes=%zu ms=%.1f", exchange->status, exchange->content.size,
                  seconds * 1000);
    if (call->err.code)
        log_add_field(&line, "error", call->err.message);
    log_say(our_fault ? "error" : "info", "id=%s peer=%s%s%s", exchange->id, call->peer,
            buffer_string(&line), delivered ? "" : " cut_off=true");
    buffer_free(&line);
}

static void end_call(Server *server, Connection *connection, bool delivered)
{
    Call *call = connection->call;
    if (!call)
        return;
    connection->call = NULL;
    record(server, call, delivered);
    quota_give(&server->setup.service->memory, call->exchange.charged);
    buffer_free(&call->body);
    error_clear(&call->err);
    arena_free(call->exchange.arena);
    atomic_fetch_sub(&server->in_flight, 1);
}

static void on_connection(void *self, struct MHD_Connection *handle, void **context,
                          enum MHD_ConnectionNotificationCode event)
{
    Server *server = self;
    Connection *connection = *context;
    if (event == MHD_CONNECTION_NOTIFY_STARTED) {
        *context = connection = memory_new(1, sizeof *connection);
        connection->surplus = !quota_take(&server->connections, 1);
        connection->watch.socket =
            MHD_get_connection_info(handle, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
        watchdog_allow(&connection->watch, connection->surplus ? 1 : server->config->idle_timeout);
        watchdog_add(server->setup.watchdog, &connection->watch);
        return;
    }
    /* A request whose headers never ended is not reported as completed. */
    end_call(server, connection, false);
    watchdog_remove(server->setup.watchdog, &connection->watch);
    if (!connection->surplus)
        quota_give(&server->connections, 1);
    free(connection);
}

/* The query is left out of the log: it can hold a session id. */
static void *on_request_line(void *self, const char *target, struct MHD_Connection *handle)
{
    Server *server = self;
    Connection *connection = connection_of(handle);
    end_call(server, connection, false);
    Arena *arena = arena_new();
    Call *call = connection->call = ARENA_NEW(arena, Call);
    target = target ? target : "";
    *call = (Call){
        .exchange = {.service = server->setup.service, .arena = arena, .connection = handle},
        .connection = connection,
        .started = clock_seconds(),
        .path = arena_copy(arena, bytes_first(bytes_of_string(target), strcspn(target, "?"))),
        .peer = listener_describe(
            arena,
            MHD_get_connection_info(handle, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr),
    };
    call->exchange.id =
        arena_printf(arena, "%08x%08x", server->id_prefix, atomic_fetch_add(&server->next_id, 1));
    atomic_fetch_add(&server->in_flight, 1);
    if (!connection->surplus)
        watchdog_allow(&connection->watch, server->config->request_timeout);
    return call;
}

static void on_completed(void *self, struct MHD_Connection *handle, void **context,
                         enum MHD_RequestTerminationCode how)
{
    Server *server = self;
    Connection *connection = connection_of(handle);
    *context = NULL;
    end_call(server, connection, how == MHD_REQUEST_TERMINATED_COMPLETED_OK);
    watchdog_allow(&connection->watch, server->config->idle_timeout);
}

static bool check_body_size(const Server *server, const Call *call, size_t size, Error *err)
{
    /* No body is wanted with these, and viewers must not be able to take the API's memory. */
    bool takes_body = strcmp(call->route->method, "GET") != 0;
    size_t limit = takes_body ? server->config->max_body : 0;
    return size <= limit ||
           FAIL(err, ERROR_TOO_LARGE, "the body is larger than the limit of %zu bytes", limit);
}

static size_t declared_size(const Exchange *exchange)
{
    const char *length = exchange_header(exchange, "Content-Length");
    return length ? (size_t)strtoull(length, NULL, 10) : 0;
}

/*
 * Everything that can be decided from the headers. Without the token, no route is known to exist.
 */
static bool admit(Server *server, Call *call, const char *path, Error *err)
{
    Exchange *exchange = &call->exchange;
    const Access *access = server->setup.access;
    if (access && !access_check_site(access, exchange, err))
        return false;
    call->route = router_find(server->setup.routes, access ? FOR_OPERATORS : FOR_VIEWERS,
                              call->method, path, exchange, err);
    bool guarded = access && (!call->route || call->route->audience == FOR_OPERATORS);
    if ((guarded && !access_check_token(access, exchange, err)) || !call->route)
        return false;
    exchange->is_public = call->route->audience == FOR_VIEWERS;
    if (call->connection->surplus && strcmp(path, "/healthz") != 0)
        return FAIL(err, ERROR_BUSY, "the limit of %d connections is reached",
                    server->config->max_connections);
    size_t size = declared_size(exchange);
    if (!check_body_size(server, call, size, err) ||
        !exchange_charge(exchange, size * SERVER_BODY_COST, err))
        return false;
    buffer_reserve(&call->body, size + 1);
    return true;
}

/* A chunked body can be refused only once it has ended, so until then the rest is dropped. */
static void receive(const Server *server, Call *call, const char *data, size_t size)
{
    Exchange *exchange = &call->exchange;
    call->received += size;
    size_t cost = call->received * SERVER_BODY_COST;
    if (!call->err.code && check_body_size(server, call, call->received, &call->err) &&
        exchange_charge(exchange, cost - MIN(cost, exchange->charged), &call->err))
        buffer_add(&call->body, data, size);
}

static enum MHD_Result respond(const Server *server, Call *call)
{
    Exchange *exchange = &call->exchange;
    if (call->err.code)
        problem_reply(exchange, &call->err);
    exchange_add_header(exchange, "X-Request-Id", exchange->id);
    exchange_add_header(exchange, "X-Content-Type-Options", "nosniff");
    if (call->connection->surplus || atomic_load(&exchange->service->draining))
        exchange_add_header(exchange, "Connection", "close");

    struct MHD_Response *response = memory_check(MHD_create_response_from_buffer(
        exchange->content.size, (void *)exchange->content.data, MHD_RESPMEM_PERSISTENT));
    for (size_t i = 0; i < exchange->header_count; i++)
        MHD_add_response_header(response, exchange->headers[i].name, exchange->headers[i].value);
    watchdog_allow(&call->connection->watch, server->config->request_timeout);
    enum MHD_Result result = MHD_queue_response(exchange->connection, exchange->status, response);
    MHD_destroy_response(response);
    return result;
}

/* Called for the headers, for each piece of the body, and for the end of the request. */
static enum MHD_Result on_request(void *self, struct MHD_Connection *handle, const char *path,
                                  const char *method, const char *version, const char *data,
                                  size_t *size, void **context)
{
    (void)handle, (void)version;
    Server *server = self;
    Call *call = *context;
    Exchange *exchange = &call->exchange;
    if (!call->method) {
        call->method = arena_string(exchange->arena, method);
        bool has_body =
            declared_size(exchange) > 0 || exchange_header(exchange, "Transfer-Encoding");
        if (admit(server, call, path, &call->err) || !has_body)
            return MHD_YES;
        watchdog_linger(server->setup.watchdog, call->connection->watch.socket);
        return respond(server, call);
    }
    if (*size > 0) {
        receive(server, call, data, *size);
        *size = 0;
        return MHD_YES;
    }
    if (!call->err.code) {
        watchdog_allow(&call->connection->watch, WATCH_FOR_EVER);
        exchange->body = buffer_bytes(&call->body);
        call->route->handler(exchange, &call->err);
    }
    return respond(server, call);
}

static void stop(void *self)
{
    Server *server = self;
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
    server->connections.limit = (size_t)server->config->max_connections;
    if (getrandom(&server->id_prefix, sizeof server->id_prefix, 0) < 0)
        server->id_prefix = (uint32_t)getpid();

    /* clang-format off */
    server->daemon = MHD_start_daemon(
        MHD_USE_THREAD_PER_CONNECTION | MHD_USE_POLL_INTERNAL_THREAD | MHD_USE_ITC, 0, NULL, NULL,
        on_request, server,
        MHD_OPTION_LISTEN_SOCKET, setup.socket,
        MHD_OPTION_CONNECTION_LIMIT, (unsigned)server->config->max_connections + SURPLUS_CONNECTIONS,
        MHD_OPTION_THREAD_STACK_SIZE, (size_t)THREAD_STACK_SIZE,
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

void server_stop_accepting(Server *server)
{
    server->quiesced_socket = MHD_quiesce_daemon(server->daemon);
}

size_t server_requests_in_flight(const Server *server)
{
    return atomic_load(&server->in_flight);
}

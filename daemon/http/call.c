#include "daemon/http/call.h"

#include <inttypes.h>
#include <microhttpd.h>
#include <string.h>

#include "core/base/clock.h"
#include "daemon/http/cors.h"
#include "daemon/http/problem.h"
#include "daemon/http/warning_headers.h"
#include "daemon/process/log.h"

/* Monitors ask often, and take silence for the worst, so they get their answer soon. */
#define OPERATIONS_SECONDS 2.0

/* The query is left out of the log: it can hold a session id. */
Call *call_new(Service *service, struct MHD_Connection *connection, uint64_t number,
               const char *target)
{
    Arena *arena = arena_new();
    const struct sockaddr *peer =
        MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr;
    Call *call = ARENA_NEW(arena, Call);
    *call = (Call){
        .exchange = {service, connection, arena_printf(arena, "%016" PRIx64, number),
                     .reply_arena = arena},
        .started = clock_seconds(),
        .path = arena_copy(arena, bytes_first(bytes_of_string(target), strcspn(target, "?"))),
        .peer = socket_describe(arena, peer),
        .transfer.memory = &service->client_memory,
    };
    return call;
}

static size_t declared_size(const Exchange *exchange)
{
    const char *length = exchange_header(exchange, "Content-Length");
    return length ? (size_t)strtoull(length, NULL, 10) : 0;
}

bool call_has_body(const Call *call)
{
    const Exchange *exchange = &call->exchange;
    return declared_size(exchange) > 0 || exchange_header(exchange, "Transfer-Encoding");
}

/* No body is wanted with a GET. */
static size_t body_limit(const Call *call)
{
    bool takes_body = strcmp(call->route->method, "GET") != 0;
    return takes_body ? call->exchange.service->config->max_body : 0;
}

static bool check_body_size(Call *call, size_t size)
{
    if (size > body_limit(call))
        return FAIL(&call->err, ERROR_TOO_LARGE, "the body is larger than the limit of %zu bytes",
                    body_limit(call));
    return true;
}

/* Without the token, no route is known to exist. */
bool call_admit(Call *call, const Route *routes, const Access *access, const char *method,
                const char *path)
{
    Exchange *exchange = &call->exchange;
    Error *err = &call->err;
    call->method = arena_string(exchange->reply_arena, method);
    if (access && !access_check_site(access, exchange, err))
        return false;
    call->route = cors_preflight_route(exchange, method);
    if (!call->route)
        call->route =
            router_find(routes, access ? FOR_OPERATORS : FOR_VIEWERS, method, path, exchange, err);
    bool guarded = access && (!call->route || call->route->audience == FOR_OPERATORS);
    if (guarded && !access_check_token(access, exchange, err))
        return false;
    if (!call->route)
        return false;
    exchange->is_public = call->route->audience == FOR_VIEWERS;
    if (exchange->is_public && call_has_body(call))
        return FAIL(err, ERROR_TOO_LARGE, "a request to this route may not have a body");
    return check_body_size(call, declared_size(exchange));
}

static size_t beyond_free_transfer(size_t bytes)
{
    return bytes - MIN(bytes, CALL_FREE_TRANSFER);
}

/* Memory is taken for what has come, not for what has only been announced. */
static bool make_room(Call *call)
{
    Buffer *body = &call->body;
    if (call->received <= body->capacity)
        return true;
    size_t declared = declared_size(&call->exchange);
    size_t most = declared >= call->received ? declared : body_limit(call);
    size_t capacity = MIN(2 * call->received, most);
    size_t more = beyond_free_transfer(capacity) - beyond_free_transfer(body->capacity);
    if (more > 0 && !allowance_charge(&call->transfer, more, &call->err))
        return false;
    body->data = memory_resize(body->data, capacity);
    body->capacity = capacity;
    return true;
}

static void drop_body(Call *call)
{
    buffer_free(&call->body);
    allowance_refund_all(&call->transfer);
}

/* A body that has begun can be refused only once it has ended, so the rest of it is dropped. */
void call_receive(Call *call, Bytes piece)
{
    call->received += piece.size;
    if (call->err.code)
        return;
    bool fits = check_body_size(call, call->received);
    if (fits)
        fits = make_room(call);
    if (fits)
        buffer_add(&call->body, piece.data, piece.size);
    else
        drop_body(call);
}

static void open_work(Call *call)
{
    static const DatabasePool pools[LANE_NONE + 1] = {
        [LANE_VIEWERS] = POOL_VIEWERS, [LANE_OPERATIONS] = POOL_HEALTH};
    Exchange *exchange = &call->exchange;
    exchange->arena = arena_new_within(&call->work, CALL_FREE_WORK);
    exchange->store =
        (StoreAccess){exchange->service->store, pools[call->route->lane], &call->work};
    exchange->body = buffer_bytes(&call->body);
}

/* From here on the request holds its reply and nothing else. */
static void close_work(Call *call)
{
    Exchange *exchange = &call->exchange;
    if (call->err.code)
        problem_reply(exchange, &call->err);
    exchange->problem = NULL;
    arena_free(exchange->arena);
    exchange->arena = NULL;
    drop_body(call);
    allowance_refund_all(&call->work);

    size_t cost = beyond_free_transfer(exchange->reply.size);
    if (cost == 0)
        return;
    if (allowance_charge(&call->transfer, cost, &call->err))
        return;
    exchange->header_count = 0;
    problem_reply(exchange, &call->err);
}

bool call_begin(Call *call)
{
    if (call->err.code)
        return false;
    Service *service = call->exchange.service;
    const Route *route = call->route;
    double seconds =
        route->lane == LANE_OPERATIONS ? OPERATIONS_SECONDS : service->config->deadline;
    call->exchange.arrived = clock_timestamp();
    call->work.deadline = clock_seconds() + seconds;
    call->work.memory = route->lane == LANE_VIEWERS ? &service->viewer_memory : &service->memory;

    Handler *at_once = route->lane == LANE_NONE ? route->handler : route->shortcut;
    if (!at_once)
        return true;
    open_work(call);
    at_once(&call->exchange, &call->err);
    close_work(call);
    return call->exchange.status == 0;
}

/* An operations route still has something to say when the store has kept it waiting. */
static bool may_start(Call *call)
{
    if (clock_seconds() > call->work.deadline && call->route->lane != LANE_OPERATIONS)
        return FAIL(&call->err, ERROR_BUSY, "the deadline passed in the queue for a thread");
    allowance_refund_all(&call->transfer);
    return arena_charge(call->exchange.arena, CALL_BODY_COST * call->body.size, &call->err);
}

static void handle(Call *call)
{
    if (call->route->query)
        warning_headers_check_query(&call->exchange, call->route->query);
    if (call->route->handler(&call->exchange, &call->err))
        warning_headers_write(&call->exchange);
}

void call_work(Call *call)
{
    open_work(call);
    if (may_start(call))
        handle(call);
    close_work(call);
}

bool call_respond(Call *call, bool close_afterwards)
{
    Exchange *exchange = &call->exchange;
    if (exchange->status == 0)
        problem_reply(exchange, &call->err);
    exchange_add_header(exchange, "X-Request-Id", exchange->id);
    exchange_add_header(exchange, "X-Content-Type-Options", "nosniff");
    cors_add_headers(exchange);
    if (close_afterwards)
        exchange_add_header(exchange, "Connection", "close");

    struct MHD_Response *response = memory_check(MHD_create_response_from_buffer(
        exchange->content.size, (void *)exchange->content.data, MHD_RESPMEM_PERSISTENT));
    for (size_t i = 0; i < exchange->header_count; i++)
        MHD_add_response_header(response, exchange->headers[i].name, exchange->headers[i].value);
    enum MHD_Result result = MHD_queue_response(exchange->connection, exchange->status, response);
    MHD_destroy_response(response);
    return result == MHD_YES;
}

static void record(const Call *call, bool delivered)
{
    const Exchange *exchange = &call->exchange;
    Metrics *metrics = exchange->service->metrics;
    double seconds = clock_seconds() - call->started;
    const char *route = arena_printf(exchange->reply_arena, "route=\"%s\"",
                                     call->route ? call->route->pattern : "none");
    metrics_observe(metrics, METRIC_REQUEST_SECONDS, route, seconds);
    metrics_count(metrics, METRIC_REQUESTS,
                  arena_printf(exchange->reply_arena, "%s,status=\"%u\"", route, exchange->status));
    if (call->err.code)
        metrics_count(
            metrics, METRIC_ERRORS,
            arena_printf(exchange->reply_arena, "code=\"%s\"", problem_code(call->err.code)));

    bool our_fault =
        exchange->status >= MHD_HTTP_INTERNAL_SERVER_ERROR && call->err.code != ERROR_BUSY;
    if (!exchange->service->config->log_requests && !our_fault)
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

void call_end(Call *call, bool delivered)
{
    record(call, delivered);
    drop_body(call);
    buffer_free(&call->exchange.reply);
    error_clear(&call->err);
    arena_free(call->exchange.reply_arena);
}

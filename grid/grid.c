#include "grid/grid.h"

#include <pthread.h>
#include <string.h>

#include "core/base/clock.h"
#include "grid/libcurl.h"

enum {
    MOST_REDIRECTS = 3,
    BRIEF_SECONDS = 3,

    HTTP_NOT_FOUND = 404
};

#define FIRST_PAUSE 0.1
#define FREE_CONTENT (64 * KIB) /* it is part of what a connection takes */

struct Grid {
    const Config *config;
    GridSettings settings;
    Endpoints endpoints;
    Pool *pool;
    pthread_mutex_t lock;
    CURL **idle; /* as many as the pool has threads; the last used is used next */
    size_t idle_count;
    double next_turn; /* for a request, under a limit of their rate */
    atomic_bool hung_up;
};

static void close_handles(void *self)
{
    Grid *grid = self;
    while (grid->idle_count > 0)
        libcurl.easy_cleanup(grid->idle[--grid->idle_count]);
    pthread_mutex_destroy(&grid->lock);
    libcurl.global_cleanup();
}

Grid *grid_new(Arena *arena, const Config *config, GridSettings settings, Error *err)
{
    Grid *grid = ARENA_NEW(arena, Grid);
    *grid = (Grid){.config = config, .settings = settings};
    if (!endpoints_read(arena, config, &grid->endpoints, err))
        return NULL;
    if (grid->endpoints.origin_count == 0)
        return grid;

    size_t size = (size_t)settings.connections;
    if (libcurl.global_init(CURL_GLOBAL_DEFAULT) != CURLE_OK) {
        error_set(err, ERROR_SYSTEM, "libcurl could not be set up");
        return NULL;
    }
    pthread_mutex_init(&grid->lock, NULL);
    grid->idle = arena_alloc(arena, size, sizeof(CURL *));
    while (grid->idle_count < size)
        grid->idle[grid->idle_count++] = memory_check(libcurl.easy_init());
    arena_defer(arena, close_handles, grid);
    grid->pool = pool_new(arena, size);
    return grid;
}

void grid_hang_up(Grid *grid)
{
    atomic_store(&grid->hung_up, true);
}

bool grid_has(const Grid *grid, GridService service)
{
    return grid->endpoints.services[service].base != NULL;
}

const char *grid_url(const Grid *grid, GridService service)
{
    return grid->endpoints.services[service].base;
}

const Config *grid_config(const Grid *grid)
{
    return grid->config;
}

typedef struct {
    Grid *grid;
    Allowance *allowance;
    GridCall *calls;
    Error *errors;
    atomic_size_t charged; /* for the replies that have arrived */
    atomic_bool failed;
} Batch;

/* One call, through its redirects and retries. */
typedef struct {
    Batch *batch;
    Grid *grid;
    GridCall *call;
    const Endpoint *endpoint;
    Arena *arena; /* is charged for the content */
    CURL *curl;
    Buffer content;
    Error shortage; /* of the caller's memory */
    bool may_retry;
    bool out_of_time; /* the caller's deadline came before the grid's time-out */
} Transfer;

static size_t largest_reply(const Transfer *transfer)
{
    return transfer->grid->config->max_asset * (transfer->call->bulky ? GRID_BULK_FACTOR : 1);
}

/* A buffer can be twice as large as its content, which is then copied. */
static size_t on_data(char *data, size_t size, size_t count, void *context)
{
    Transfer *transfer = context;
    size_t bytes = size * count;
    if (transfer->content.size + bytes > largest_reply(transfer))
        return 0;
    if (!arena_charge(transfer->arena, 2 * bytes, &transfer->shortage))
        return 0;
    buffer_add(&transfer->content, data, bytes);
    return bytes;
}

static int on_progress(void *context, curl_off_t a, curl_off_t b, curl_off_t c, curl_off_t d)
{
    (void)a, (void)b, (void)c, (void)d;
    Grid *grid = context;
    return atomic_load(&grid->hung_up);
}

static long timeout_milliseconds(Transfer *transfer)
{
    double seconds = transfer->grid->config->grid_timeout;
    if (transfer->call->bulky)
        seconds *= GRID_BULK_FACTOR;
    if (transfer->call->brief)
        seconds = MIN(seconds, BRIEF_SECONDS);
    double left = allowance_deadline(transfer->batch->allowance) - clock_seconds();
    transfer->out_of_time = left < seconds;
    return (long)MAX(1000 * MIN(seconds, left), 1);
}

/* A service's credentials go only to that service's own server. */
static CURLcode perform(Transfer *transfer, const char *url, bool at_home)
{
    CURL *curl = transfer->curl;
    const GridCall *call = transfer->call;
    struct curl_slist *headers = memory_check(libcurl.slist_append(NULL, "Expect:"));
    libcurl.easy_reset(curl);
    libcurl.easy_setopt(curl, CURLOPT_URL, url);
    libcurl.easy_setopt(curl, CURLOPT_PROTOCOLS_STR, "http,https");
    libcurl.easy_setopt(curl, CURLOPT_PROXY, "");
    libcurl.easy_setopt(curl, CURLOPT_NOSIGNAL, 1L);
    libcurl.easy_setopt(curl, CURLOPT_TIMEOUT_MS, timeout_milliseconds(transfer));
    libcurl.easy_setopt(curl, CURLOPT_NOPROGRESS, 0L);
    libcurl.easy_setopt(curl, CURLOPT_XFERINFOFUNCTION, on_progress);
    libcurl.easy_setopt(curl, CURLOPT_XFERINFODATA, transfer->grid);
    libcurl.easy_setopt(curl, CURLOPT_MAXFILESIZE_LARGE, (curl_off_t)largest_reply(transfer));
    libcurl.easy_setopt(curl, CURLOPT_USERAGENT, "kilnd/" PACKAGE_VERSION);
    libcurl.easy_setopt(curl, CURLOPT_WRITEFUNCTION, on_data);
    libcurl.easy_setopt(curl, CURLOPT_WRITEDATA, transfer);
    if (at_home && transfer->endpoint->user) {
        libcurl.easy_setopt(curl, CURLOPT_USERNAME, transfer->endpoint->user);
        libcurl.easy_setopt(curl, CURLOPT_PASSWORD, transfer->endpoint->password);
    }
    if (call->type) {
        const char *type = arena_printf(transfer->arena, "Content-Type: %s", call->type);
        headers = memory_check(libcurl.slist_append(headers, type));
        libcurl.easy_setopt(curl, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)call->body.size);
        libcurl.easy_setopt(curl, CURLOPT_POSTFIELDS, call->body.data);
    }
    libcurl.easy_setopt(curl, CURLOPT_HTTPHEADER, headers);
    transfer->content.size = 0;
    CURLcode code = libcurl.easy_perform(curl);
    libcurl.easy_setopt(curl, CURLOPT_HTTPHEADER, NULL);
    libcurl.slist_free_all(headers);
    libcurl.easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &transfer->call->status);
    return code;
}

static bool keep_reply(Transfer *transfer, Error *err)
{
    Batch *batch = transfer->batch;
    size_t size = transfer->content.size;
    if (!allowance_charge(batch->allowance, size, &transfer->shortage)) {
        error_copy(err, &transfer->shortage);
        return false;
    }
    atomic_fetch_add(&batch->charged, size);
    transfer->call->reply = blob_new(buffer_bytes(&transfer->content));
    return true;
}

/* Robust's "no such asset" has no body. A 404 with a page is a port without the service. */
static bool judge_answer(Transfer *transfer, Error *err)
{
    long status = transfer->call->status;
    transfer->may_retry = status >= 500;
    if (status == HTTP_NOT_FOUND && !transfer->call->type && transfer->content.size == 0)
        return true;
    if (status == HTTP_NOT_FOUND)
        return FAIL(err, ERROR_GRID, "status 404: that server does not have this service");
    if (status / 100 != 2)
        return FAIL(err, ERROR_GRID, "status %ld%s", status,
                    status == 401 ? ": check grid_user and its password" : "");
    return keep_reply(transfer, err);
}

static bool judge(Transfer *transfer, CURLcode code, Error *err)
{
    transfer->out_of_time &= code == CURLE_OPERATION_TIMEDOUT;
    transfer->may_retry = false;
    if (code == CURLE_OK)
        return judge_answer(transfer, err);
    if (transfer->shortage.code) {
        error_copy(err, &transfer->shortage);
        return false;
    }
    if (code == CURLE_WRITE_ERROR || code == CURLE_FILESIZE_EXCEEDED) {
        transfer->call->too_large = true;
        return FAIL(err, ERROR_GRID, "the reply is larger than max_asset, %zu bytes",
                    largest_reply(transfer));
    }
    transfer->may_retry = !transfer->out_of_time && code != CURLE_ABORTED_BY_CALLBACK;
    return FAIL(err, code == CURLE_OPERATION_TIMEDOUT ? ERROR_GRID_TIMEOUT : ERROR_GRID, "%s",
                libcurl.easy_strerror(code));
}

static void await_turn(Grid *grid)
{
    if (grid->settings.most_per_second <= 0)
        return;
    pthread_mutex_lock(&grid->lock);
    double now = clock_seconds();
    double turn = MAX(grid->next_turn, now);
    grid->next_turn = turn + 1.0 / grid->settings.most_per_second;
    pthread_mutex_unlock(&grid->lock);
    while (clock_seconds() < turn && !atomic_load(&grid->hung_up))
        clock_sleep(MIN(turn - now, FIRST_PAUSE));
}

static bool attempt(Transfer *transfer, const char *url, Error *err)
{
    const char *home = transfer->endpoint->origin;
    const char *origin = home;
    for (int redirects = 0;; redirects++) {
        await_turn(transfer->grid);
        CURLcode code = perform(transfer, url, strcmp(origin, home) == 0);
        const char *next = NULL;
        libcurl.easy_getinfo(transfer->curl, CURLINFO_REDIRECT_URL, &next);
        if (code != CURLE_OK || !next || redirects == MOST_REDIRECTS)
            return judge(transfer, code, err);
        url = arena_string(transfer->arena, next);
        transfer->may_retry = false;
        if (!(origin = endpoints_permit(&transfer->grid->endpoints, transfer->arena, url, err)))
            return false;
    }
}

static void count_try(const Transfer *transfer, const Error *err)
{
    const GridSettings *settings = &transfer->grid->settings;
    const char *outcome = transfer->call->reply ? "ok" : "absent";
    if (err->code)
        outcome = err->code == ERROR_GRID_TIMEOUT ? "timeout" : "failed";
    if (settings->on_try)
        settings->on_try(settings->observer, transfer->call->service, outcome);
}

static void try_until_done(Transfer *transfer, const char *url, Error *err)
{
    int retries = transfer->call->brief ? 0 : transfer->grid->config->grid_retries;
    double deadline = allowance_deadline(transfer->batch->allowance);
    for (int tries = 0;; tries++) {
        attempt(transfer, url, err);
        count_try(transfer, err);
        if (!err->code || !transfer->may_retry || tries == retries)
            return;
        double pause = FIRST_PAUSE * (1 << tries);
        transfer->out_of_time = clock_seconds() + pause >= deadline;
        if (transfer->out_of_time || atomic_load(&transfer->grid->hung_up))
            return;
        error_clear(err);
        clock_sleep(pause);
    }
}

static void make_call(Transfer *transfer, Error *err)
{
    const GridCall *call = transfer->call;
    const char *url = arena_printf(transfer->arena, "%s%s", transfer->endpoint->base, call->path);
    double started = clock_seconds();
    try_until_done(transfer, url, err);
    const GridSettings *settings = &transfer->grid->settings;
    if (settings->on_call)
        settings->on_call(settings->observer, clock_seconds() - started);
    if (err->code && !transfer->shortage.code)
        error_prefix(err, "the grid, at %s", url);
    if (call->on_outcome && !transfer->shortage.code && !transfer->out_of_time)
        call->on_outcome(call, err);
}

/* After one call has failed, those that have not begun are pointless. */
static void run_call(void *context, size_t index)
{
    Batch *batch = context;
    Grid *grid = batch->grid;
    GridCall *call = &batch->calls[index];
    if (atomic_load(&batch->failed))
        return;
    Transfer transfer = {batch, grid, call, &grid->endpoints.services[call->service],
                         arena_new_within(batch->allowance, FREE_CONTENT)};
    pthread_mutex_lock(&grid->lock);
    transfer.curl = grid->idle[--grid->idle_count];
    pthread_mutex_unlock(&grid->lock);

    make_call(&transfer, &batch->errors[index]);
    if (batch->errors[index].code)
        atomic_store(&batch->failed, true);

    pthread_mutex_lock(&grid->lock);
    grid->idle[grid->idle_count++] = transfer.curl;
    pthread_mutex_unlock(&grid->lock);
    error_clear(&transfer.shortage);
    buffer_free(&transfer.content);
    arena_free(transfer.arena);
}

bool grid_call(Grid *grid, Allowance *allowance, GridCall *calls, size_t count, Error *err)
{
    Batch batch = {grid, allowance, calls, memory_new(count, sizeof(Error))};
    bool all_began =
        pool_for_until(grid->pool, count, run_call, &batch, allowance_deadline(allowance));
    for (size_t i = 0; i < count; i++)
        error_merge(err, &batch.errors[i]);
    free(batch.errors);
    allowance_refund(allowance, atomic_load(&batch.charged));
    if (atomic_load(&batch.failed))
        return false;
    if (!all_began)
        return FAIL(err, ERROR_GRID_TIMEOUT, "no connection to the grid came free in time");
    return true;
}
